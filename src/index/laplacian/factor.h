/* The factor of a network's Laplacian L = B C Bᵀ, in double precision. */
#ifndef TS_INDEX_LAPLACIAN_FACTOR_H
#define TS_INDEX_LAPLACIAN_FACTOR_H

#include "index/pattern.h"

typedef struct ts_factor {
    double *share;      /* per entry: the part of its column's current that goes to its row */
    double *resistance; /* per node: 1 / pivot, or 0 for the grounded node of a component */
} ts_factor;

/* `conductance` is positive, one per link. `leak` is NULL, or each node's conductance to ground.
 * The arrays come from `arena`. TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_factor_build(ts_arena *arena, const ts_pattern *pattern, const ts_network *network,
                        const double *conductance, const double *leak, ts_stop stop,
                        ts_factor *factor);

/* Replaces the demand `x`, one per node, by potentials p with L p = x. */
void ts_factor_solve(const ts_pattern *pattern, const ts_factor *factor, double *x);

#endif
