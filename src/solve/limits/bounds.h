/* The two bounds of a limited problem. Flows and potentials are those of the limits' network. */
#ifndef TS_SOLVE_LIMITS_BOUNDS_H
#define TS_SOLVE_LIMITS_BOUNDS_H

#include "solve/certificate.h"

typedef struct ts_cost_parts {
    double edges, supply, penalties;
} ts_cost_parts;

/* What a flow and the minimums cost. The metric's links are not in it. */
ts_cost_parts ts_limited_cost(const ts_problem *problem, const int64_t *flow);

static inline double ts_cost_sum(ts_cost_parts parts) {
    return parts.edges + parts.supply + parts.penalties;
}

/* Keeps a flow that meets the amounts but for `unmoved` units, if it is the cheapest so far. All
 * edges must be listed. */
void ts_offer_limited_flow(ts_certificate *best, const int64_t *flow, int64_t unmoved);

/* Σ amount · potential - Σ capacity · max(gain, 0) + Σ minimum · cost, where the amounts hold the
 * minimums. With `roundings`, a gain of a few last digits counts as none. */
double ts_limited_bound(const ts_problem *problem, const double *potential, double roundings);
/* Keeps potentials if no crossing without a capacity gains, and their bound is the highest so far.
 * They must obey the metric, but for that many roundings of each. */
void ts_offer_limited_potentials(ts_certificate *best, const double *potential, double roundings);

/* Offers the potentials that need no method. TS_ERR_MEMORY on failure. */
ts_code ts_offer_base_potentials(ts_certificate *best);

#endif
