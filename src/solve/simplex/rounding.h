/* Rounding a flow to a forest. */
#ifndef TS_SOLVE_SIMPLEX_ROUNDING_H
#define TS_SOLVE_SIMPLEX_ROUNDING_H

#include "solve/simplex/tree.h"
#include <math.h>

typedef struct ts_rounding {
    const ts_network *network;
    const int64_t *demand; /* per node */
    const int64_t *flow;   /* per link; what it leaves unrouted goes along the first forest */
    uint64_t *order;       /* for ts_spanning_forest: which links the first forest prefers */
    double closed_cost;    /* stands in for the cost of a closed direction */
    ts_stop stop;
} ts_rounding;

/* A real number of units as a flow for rounding. What no forest could carry, or NaN, gives 0. */
static inline int64_t ts_flow_units(double units) {
    return fabs(units) < 0x1p61 ? (int64_t)units : 0;
}

/* Empties or fills each link outside the forest, or another on its cycle, by pushing flow round in
 * the direction that costs no more. The forest's own links may end over the tree's capacities, at
 * the closed cost. TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_round(ts_arena *scratch, const ts_rounding *input, ts_tree *tree);

#endif
