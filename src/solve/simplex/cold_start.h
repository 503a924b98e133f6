/* The simplex from nothing, on any network, without an index. */
#ifndef TS_SOLVE_SIMPLEX_COLD_START_H
#define TS_SOLVE_SIMPLEX_COLD_START_H

#include "solve/simplex/tree.h"

/* A first tree for the simplex when nothing is known: shortest paths to the nodes in demand,
 * joined where they come closest. `paths` has incidences, and the first
 * links and nodes of `network`. */
ts_code ts_cold_start(ts_arena *scratch, const ts_network *paths, const ts_network *network,
                      const int64_t *demand, ts_stop stop, ts_tree *tree);

/* Optimal potentials for a real `demand` that the network can route, both one per node.
 * TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_exact_potentials(ts_arena *scratch, const ts_network *network, const double *demand,
                            ts_stop stop, double *potential);

#endif
