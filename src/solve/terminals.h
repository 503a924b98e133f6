/* A request's amounts as the solvers take them: net, in whole units, and balanced. */
#ifndef TS_SOLVE_TERMINALS_H
#define TS_SOLVE_TERMINALS_H

#include "index/topology.h"

/* The units by which rounding may have moved real amounts that were meant to cancel. */
typedef struct ts_dust {
    double per_unit, per_terminal, total; /* all 0 if the amounts are exact */
    /* Per terminal: the units of its entries that cancelled, and left their rounding behind. NULL
     * if the amounts are exact. */
    double *cancelled;
} ts_dust;

typedef struct ts_terminals {
    uint32_t count;
    uint32_t *node;       /* ranks, ascending */
    int64_t *units;       /* positive for supply; less than 2^61 in all */
    double scale;         /* units in an amount of 1: a power of two, times `decimal_scale` */
    double decimal_scale; /* a power of ten that makes every amount whole; 0 if they were rounded */
    bool whole;           /* all amounts were whole numbers */
    bool even;            /* each connected component has as much supply as demand */
    ts_dust dust;
    double supply_total, demand_total, residue;
    const uint8_t *roles; /* with limits, which can put a terminal on both sides: a bit for each */
} ts_terminals;

/* Side 0 is the supply and side 1 the demand. */
static inline bool ts_terminal_on(const ts_terminals *terminals, uint32_t terminal, unsigned side) {
    return terminals->roles ? terminals->roles[terminal] >> side & 1
                            : (terminals->units[terminal] < 0) == side;
}

/* What else is measured in a limited problem's units. */
typedef struct ts_other_amounts {
    double volume;       /* that may flow besides the request's amounts */
    ts_amounts lists[4]; /* those values that a flow can reach are to be exact too */
} ts_other_amounts;

/* Checks, scales and nets the amounts on `node_count` nodes. The totals are set on
 * TS_ERR_UNBALANCED too. `others` may be NULL. */
ts_code ts_terminals_read(ts_arena *arena, ts_arena *scratch, const ts_topology *topology,
                          uint32_t node_count, const ts_request *request,
                          const ts_other_amounts *others, ts_terminals *terminals, ts_error *error);

/* Picks the terminals' values out of one per rank. They ascend, so the arrays may be the same. */
static inline void ts_terminals_gather(const ts_terminals *terminals, const double *by_rank,
                                       double *by_terminal) {
    for (uint32_t t = 0; t < terminals->count; t++)
        by_terminal[t] = by_rank[terminals->node[t]];
}

#endif
