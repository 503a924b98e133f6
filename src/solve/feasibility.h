/* How much can move at all. Costs play no part, so it is a maximum flow between the strongly
 * connected components, of which a road network has few. */
#ifndef TS_SOLVE_FEASIBILITY_H
#define TS_SOLVE_FEASIBILITY_H

#include "index/condensation.h"
#include "solve/terminals.h"

/* Once as much as possible has moved, supply is left only in one region, which no edge leaves, and
 * demand only in another, which no edge enters. */
enum {
    TS_DEFICIT = -1,
    TS_SURPLUS = 1
};

typedef struct ts_shortfall {
    int64_t unused, unmet; /* units */
    int8_t *region;        /* per strong component; NULL if everything can move */
} ts_shortfall;

/* A shortfall of no more than `negligible` units is taken off the terminals, and added to their
 * residue. TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_find_shortfall(ts_arena *arena, ts_arena *scratch, const ts_condensation *strong,
                          double negligible, ts_stop stop, ts_terminals *terminals,
                          ts_shortfall *shortfall);

#endif
