/* Dust: flows that are only the rounding of real amounts that were meant to cancel. */
#ifndef TS_SOLVE_DUST_H
#define TS_SOLVE_DUST_H

#include "solve/simplex/tree.h"
#include "solve/terminals.h"

typedef struct ts_dropped {
    double units;  /* left where they are, supply and demand together */
    double saving; /* the cost of the flows that would have moved them, in units */
} ts_dropped;

/* Zeroes them, unless they leave more than `dust.total` unmoved. The tree must be freshly numbered,
 * and terminal t is its node[t], or t if `node` is NULL. It no longer meets the demand to the unit,
 * so no pivot may follow. False if `scratch` ran out. */
bool ts_drop_dust(ts_arena *scratch, const ts_terminals *terminals, const uint32_t *node,
                  const ts_network *network, const int64_t *demand, ts_tree *tree,
                  ts_dropped *dropped);

#endif
