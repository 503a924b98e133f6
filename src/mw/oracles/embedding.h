/* The graph as points of ℓ₁: Bourgain's embedding, then a Johnson-Lindenstrauss projection. */
#ifndef TS_MW_ORACLES_EMBEDDING_H
#define TS_MW_ORACLES_EMBEDDING_H

#include "mw/env.h"

/* Scaled so that points of one component are never closer than their nodes. Nodes at distance 0
 * share a point. */
typedef struct ts_embedding {
    uint32_t dimension;
    double *coordinates; /* `dimension` per node, from 0 to `extent` */
    double extent;
    double expansion; /* the most that a link is lengthened */
    bool checked;     /* "never closer" was checked for all pairs, not just for a sample */
} ts_embedding;

/* The coordinates come from the environment's scratch. TS_ERR_UNSUPPORTED if doubles cannot keep
 * the nodes apart. */
ts_code ts_embedding_build(const ts_mw_env *env, uint32_t dimension, uint64_t seed,
                           ts_embedding *embedding);
/* Words that failure, and returns its code. */
ts_code ts_embedding_refuse(const ts_mw_env *env);

double ts_embedding_distance(const double *one, const double *other, uint32_t dimension);

#endif
