/* The optimum on any network, without an index. */
#ifndef TS_SOLVE_EXACT_H
#define TS_SOLVE_EXACT_H

#include "oracle/network.h"

/* Optimal potentials for a real `demand` that the network can route, both one per node.
 * TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_exact_potentials(ts_arena *scratch, const ts_network *network, const double *demand,
                            ts_stop stop, double *potential);

#endif
