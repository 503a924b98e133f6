/* The linear cost approximators of Section 4.2. Both embed the graph in ℓ₁ and spread each node's
 * demand over ever coarser points until it all meets. P has a row per point: the net amount there
 * times the mean distance to the next points. That is the cost of a flow in ℓ₁, where no distance
 * is shorter than in the graph, so it is never below the optimum. */
#ifndef TS_MW_ORACLES_SPREADING_H
#define TS_MW_ORACLES_SPREADING_H

#include "mw/env.h"
#include "mw/oracles/ascent.h"

/* P, by columns. Immutable. */
typedef struct ts_spreading {
    uint32_t row_count, node_count;
    uint32_t *first; /* node v has the entries first[v] up to first[v + 1] */
    uint32_t *row;
    double *value;
    bool checked; /* the embedding was checked to shorten no distance at all */
} ts_spreading;

/* TS_ERR_UNSUPPORTED if the matrix would be too large. `name` is the oracle's, for the message. */
ts_code ts_spreading_admit(const ts_mw_env *env, ts_spreading_rule rule, const char *name);
/* Only for what has been admitted. */
ts_code ts_spreading_build(const ts_mw_env *env, ts_spreading_rule rule, uint64_t seed,
                           ts_spreading *spreading);
/* Borrows `spreading`, and may be shared between threads. */
ts_matrix ts_spreading_matrix(const ts_spreading *spreading);

#endif
