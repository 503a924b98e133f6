#include "query/limited/cut.h"

#include "base/error.h"

/* With `side` 1, marks all that the stranded supply can still get to. With -1, all that could still
 * serve the unmet demand. */
static ts_code flood(const ts_problem *problem, const ts_network *network,
                     const ts_best_effort *effort, int side, uint32_t *stack, bool *reached) {
    size_t count = 0, steps = 0;
    for (uint32_t v = 0; v < network->node_count; v++)
        if ((reached[v] = effort->imbalance[v] * side > 0))
            stack[count++] = v;
    while (count) {
        uint32_t node = stack[--count];
        for (uint32_t i = network->first[node]; i < network->first[node + 1];
             i++, steps += TS_MISS_STEPS) {
            struct ts_incidence next = network->incident[i];
            uint32_t crossing = 2 * next.link + ((network->high[next.link] == node) == (side > 0));
            if (!reached[next.node] &&
                ts_along(crossing, effort->flow[next.link]) < problem->limits->capacity[crossing]) {
                reached[next.node] = true;
                stack[count++] = next.node;
            }
        }
        if (ts_stop_due(problem->stop, &steps))
            return TS_ERR_STOPPED;
    }
    return TS_OK;
}

/* Counts the items that cross the border outwards or, with `forced`, whose minimums lead in. It
 * also lists them, if there is room. */
static size_t list_border(const ts_limits *limits, const bool *inside, uint32_t first, uint32_t end,
                          bool forced, uint32_t *items) {
    const ts_network *network = &limits->network;
    size_t count = 0;
    for (uint32_t crossing = 2 * first; crossing < 2 * end; crossing++) {
        bool from = inside[ts_crossing_end(network, crossing ^ 1)],
             to = inside[ts_crossing_end(network, crossing)];
        bool listed = forced ? to && !from && ts_limits_minimum(limits, crossing)
                             : from && !to && ts_crossing_cost(network, crossing) < INFINITY;
        if (listed && items)
            items[count] = ts_crossing_edge(network, crossing);
        count += listed;
    }
    return count;
}

static ts_items border(const ts_problem *problem, const bool *inside, uint32_t first, uint32_t end,
                       bool forced) {
    size_t count = list_border(problem->limits, inside, first, end, forced, NULL);
    uint32_t *items = TS_NEW(problem->arena, uint32_t, count);
    return (ts_items){list_border(problem->limits, inside, first, end, forced, items), items};
}

/* The nodes on one `side` of the cut whose amounts must move, and have that sign. */
static bool list_stranded(const ts_problem *problem, const bool *inside, int side,
                          ts_amounts *stranded) {
    const ts_request *request = problem->limits->request;
    uint32_t node_count = problem->limits->first_added, count = 0;
    double *net = TS_ZEROS(problem->arena, double, node_count);
    uint32_t *nodes = TS_NEW(problem->arena, uint32_t, node_count);
    if (problem->arena->failed)
        return false;
    bool scaled = request->balance == TS_BALANCE_NORMALIZE, fixed = !ts_amounts_may_stay(request);
    for (size_t i = 0; i < ts_entry_count(request); i++) {
        ts_entry entry = ts_entry_at(request, i);
        double total =
            entry.supplies ? problem->terminals.supply_total : problem->terminals.demand_total;
        if (entry.amount > 0 && (fixed || entry.price == INFINITY))
            net[entry.node] +=
                (entry.supplies ? entry.amount : -entry.amount) / (scaled ? total : 1);
    }
    for (uint32_t v = 0; v < node_count; v++) {
        if (net[v] * side > 0 && inside[problem->index->topology.rank[v]] == (side > 0)) {
            nodes[count] = v;
            net[count++] = net[v];
        }
    }
    *stranded = (ts_amounts){count, nodes, net};
    return true;
}

ts_code ts_explain_cut(const ts_certificate *best, const ts_best_effort *effort, ts_result *result,
                       ts_error *error) {
    const ts_problem *problem = best->problem;
    const ts_limits *limits = problem->limits;
    ts_network network = limits->network;
    bool *inside = TS_NEW(problem->scratch, bool, network.node_count);
    uint32_t *stack = TS_NEW(problem->scratch, uint32_t, network.node_count);
    if (!ts_network_connect(problem->scratch, &network))
        return TS_ERR_MEMORY;
    TS_TRY(flood(problem, &network, effort, 1, stack, inside));
    /* Supply that may stay is never stranded: then it is the demand that is cut off. */
    int side = limits->supply_node != TS_NONE && inside[limits->supply_node] ? -1 : 1;
    if (side < 0)
        TS_TRY(flood(problem, &network, effort, side, stack, inside));
    for (uint32_t v = 0; side < 0 && v < network.node_count; v++)
        inside[v] = !inside[v];
    result->cut =
        (ts_cut){border(problem, inside, 0, limits->first_inlet_link, false),
                 border(problem, inside, limits->first_inlet_link, limits->first_entry_link, false),
                 border(problem, inside, 0, limits->first_inlet_link, true)};
    if (!list_stranded(problem, inside, side, &result->stranded))
        return TS_ERR_MEMORY;
    result->stranded_surplus = (double)best->shortfall / problem->terminals.scale;
    return TS_FAIL(error, TS_ERR_INFEASIBLE, "no flow fits: it falls short by %.17g",
                   result->stranded_surplus);
}
