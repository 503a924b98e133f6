/* The built-in oracles, by name and by rank. Their tables are shared through the index's cache;
 * the rest comes from the environment's arena and serves one thread. */
#ifndef TS_MW_ORACLES_CATALOG_H
#define TS_MW_ORACLES_CATALOG_H

#include "mw/env.h"

/* Builds nothing. TS_ERR_ARGUMENT, with a message that lists the known oracles, unless `name` is
 * one or NULL; TS_ERR_UNSUPPORTED if that oracle is too large for the graph. */
ts_code ts_catalog_admit(const ts_mw_env *env, const char *name);

/* Measuring a linear approximator's α is costly, and a searched step has no use for it. Without
 * `with_alpha` such an oracle scales each answer by its own width, and its α means nothing. */
ts_code ts_catalog_oracle(const ts_mw_env *env, const char *name, bool with_alpha,
                          ts_oracle *oracle);

#endif
