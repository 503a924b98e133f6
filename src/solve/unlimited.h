/* People write 1e30 for a stock without limit. Beside that, the other amounts would be rounded to
 * nothing, so under partial balance such an entry is cut down first. No plan changes by that. */
#ifndef TS_SOLVE_UNLIMITED_H
#define TS_SOLVE_UNLIMITED_H

#include "base/arena.h"
#include "solve/terminals.h"

/* What was cut off. Zeroed, it is nothing. */
typedef struct ts_unlimited {
    size_t count;
    uint32_t *nodes; /* the graph's */
    double *values;  /* positive */
    bool demand;     /* rather than supply */
} ts_unlimited;

/* Points `request`, whose amounts are valid and have the totals in `terminals`, to copies in
 * `arena` if it has such entries. False if `arena` ran out. */
bool ts_unlimited_cut(ts_arena *arena, const ts_terminals *terminals, ts_request *request,
                      ts_unlimited *cut);
/* Adds it to the leftovers of its side, which ascend by node. Every such node has one. */
void ts_unlimited_restore(const ts_unlimited *cut, size_t count, const uint32_t *nodes,
                          double *values);

#endif
