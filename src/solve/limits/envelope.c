#include "solve/limits/envelope.h"

#include "base/error.h"
#include "base/numbers.h"
#include "index/dijkstra.h"
#include "solve/limits/bounds.h"
#include "solve/tuning.h"

bool ts_copy_links(const ts_problem *problem, ts_network *copy) {
    *copy = problem->limits->network;
    copy->up = TS_NEW(problem->scratch, double, copy->link_count);
    copy->down = TS_NEW(problem->scratch, double, copy->link_count);
    return !problem->scratch->failed && (copy->first || ts_network_connect(problem->scratch, copy));
}

/* Costs less the drop in `base`, and on full crossings with the toll that `estimate` pays there.
 * One that is then negative is left out if it has a capacity, and otherwise owes that to rounding.
 */
static void charge_tolls(const ts_limits *limits, const int64_t *flow, const double *estimate,
                         const ts_network *tolled) {
    const double *base = limits->base;
    for (uint32_t crossing = 0; crossing < 2 * tolled->link_count; crossing++) {
        uint32_t from = ts_crossing_end(tolled, crossing ^ 1),
                 to = ts_crossing_end(tolled, crossing);
        double cost =
            ts_crossing_cost(&limits->network, crossing) - (base ? base[from] - base[to] : 0);
        if (ts_is_full(limits, flow, crossing))
            cost =
                limits->capacity[crossing] ? ts_max(cost, estimate[from] - estimate[to]) : INFINITY;
        if (cost < 0)
            cost = limits->capacity[crossing] < TS_NO_CAPACITY ? INFINITY : 0;
        (crossing & 1 ? tolled->down : tolled->up)[crossing >> 1] = cost;
    }
}

static void negate(double *values, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        values[i] = 0 - values[i];
}

ts_code ts_raise_heads(const ts_problem *problem, const ts_network *open, ts_stop stop,
                       double *potential) {
    negate(potential, open->node_count);
    TS_TRY(ts_dijkstra(problem->scratch, open, &(ts_search){.label = potential, .stop = stop}));
    negate(potential, open->node_count);
    return TS_OK;
}

/* The mean of the two envelopes is feasible too, and is exact on the grid of the estimate. */
ts_code ts_offer_limited_estimate(ts_certificate *best, const double *estimate,
                                  const int64_t *flow) {
    const ts_problem *problem = best->problem;
    const ts_limits *limits = problem->limits;
    uint32_t count = limits->network.node_count;
    ts_mark mark = ts_arena_mark(problem->scratch);
    double *high = TS_NEW(problem->scratch, double, count),
           *low = TS_NEW(problem->scratch, double, count);
    ts_network open;
    if (!ts_copy_links(problem, &open))
        return TS_ERR_MEMORY;
    double rounder =
        ldexp(1.5 / DBL_EPSILON, ilogb(limits->costs.total + DBL_MIN) - TS_LIMITED_ESTIMATE_BITS);
    double wild = TS_LIMITED_ESTIMATE_PATHS * limits->costs.total;
    for (uint32_t v = 0; v < count; v++) {
        double reduced = estimate[v] - (limits->base ? limits->base[v] : 0);
        high[v] = low[v] = ts_max(ts_min(reduced, wild), -wild) + rounder - rounder;
    }
    charge_tolls(limits, flow, low, &open);
    TS_TRY(ts_raise_heads(problem, &open, problem->stop, high));
    TS_TRY(ts_dijkstra(problem->scratch, &open,
                       &(ts_search){.label = low, .backward = true, .stop = problem->stop}));
    for (uint32_t v = 0; v < count; v++)
        low[v] = (low[v] + high[v]) / 2 + (limits->base ? limits->base[v] : 0);
    ts_offer_limited_potentials(best, low, TS_PATH_ROUNDINGS);
    ts_arena_release(problem->scratch, mark);
    return TS_OK;
}
