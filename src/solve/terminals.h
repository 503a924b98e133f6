/* A request's amounts as the solvers take them: net, whole, and balanced. */
#ifndef TS_SOLVE_TERMINALS_H
#define TS_SOLVE_TERMINALS_H

#include "oracle/index.h"
#include "solve/tree.h"

/* However large the amounts, rounding never accounts for more than this much of them. */
#define TS_MOST_DUST 0x1p-7

/* Once as much as possible has moved, supply is left only in one region, which no edge leaves, and
 * demand only in another, which no edge enters. */
enum {
    TS_DEFICIT = -1,
    TS_SURPLUS = 1
};

typedef struct ts_terminals {
    uint32_t count;
    uint32_t *node;       /* ranks, ascending */
    int64_t *units;       /* positive for supply; less than 2^61 in all */
    double scale;         /* units in an amount of 1: a power of two, times `decimal_scale` */
    double decimal_scale; /* a power of ten that makes every amount whole; 0 if they were rounded */
    bool whole;           /* all amounts were whole numbers */
    ts_dust dust;
    bool even; /* each connected component has as much supply as demand */
    double supply_total, demand_total, residue;

    int64_t unused, unmet; /* what cannot move */
    int8_t *region;        /* per strong component; NULL if everything can move */
    int8_t *slack;         /* per terminal: its region if some of its amount may stay, else 0 */
} ts_terminals;

/* Checks, scales and nets the amounts. The totals are set on TS_ERR_UNBALANCED too. */
ts_code ts_terminals_read(ts_arena *arena, ts_arena *scratch, const ts_index *index,
                          const ts_request *request, ts_terminals *terminals, ts_error *error);

/* Finds out what can move. Unless the request is partial, that must be everything: otherwise
 * TS_ERR_INFEASIBLE, with the regions set. Also TS_ERR_MEMORY or TS_ERR_STOPPED. */
ts_code ts_terminals_reach(ts_arena *arena, ts_arena *scratch, const ts_index *index,
                           const ts_request *request, ts_terminals *terminals);

#endif
