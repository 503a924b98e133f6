/* The spanner of Baswana and Sen. */
#ifndef TS_MW_ORACLES_SPANNER_H
#define TS_MW_ORACLES_SPANNER_H

#include "mw/env.h"

/* A subgraph of the environment's network that stretches no distance by more than 2k - 1, whatever
 * the seed, and has at most about k n^(1 + 1/k) links on average. `k` is at least 1. */
ts_code ts_spanner_build(const ts_mw_env *env, uint32_t k, uint64_t seed, ts_network *spanner);

#endif
