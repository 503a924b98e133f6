#include "solve/limits/dear.h"

#include "solve/limits/negative.h"
#include "solve/tuning.h"

/* Closes the crossings of `network` that cost `dear` or more. False if `flow` uses one. */
static bool shut(double dear, const int64_t *flow, const ts_network *network, int64_t *capacity) {
    for (uint32_t crossing = 0; crossing < 2 * network->link_count; crossing++) {
        if (ts_crossing_cost(network, crossing) < dear)
            continue;
        if (ts_along(crossing, flow[crossing >> 1]) > 0)
            return false;
        ts_close_crossing(network, crossing);
        capacity[crossing] = 0;
    }
    return true;
}

/* The problem keeps its costs, so that what is offered meanwhile is valued truly. */
ts_code ts_rerun_without_dear(ts_problem *problem, ts_certificate *best, ts_method method) {
    ts_limits *limits = problem->limits, whole = *limits;
    ts_network rest = limits->network;
    size_t count = rest.link_count;
    int64_t *capacity =
        ts_arena_copy(problem->scratch, limits->capacity, 2 * count, 2 * count, sizeof *capacity);
    if (!ts_network_own_costs(problem->scratch, &rest))
        return TS_ERR_MEMORY;
    double dear = limits->costs.total / TS_DEAR_SPREAD;
    if (!shut(dear, best->added_flow, &rest, capacity))
        return TS_OK;
    ts_cost_range costs = ts_cost_range_of(&rest);
    if (costs.total > dear)
        return TS_OK;
    limits->costs = limits->negative ? ts_with_negative_costs(costs) : costs;
    limits->capacity = capacity;
    problem->network = rest;
    ts_best_effort effort = {0};
    ts_code code = ts_run_limited(problem, best, method, &effort);
    *limits = whole;
    problem->network = whole.network;
    return code == TS_ERR_INFEASIBLE ? TS_OK : code;
}
