/* The ways to find the columns that pay. Each has a file of its own. */
#ifndef TS_SOLVE_COLUMNS_PRICER_H
#define TS_SOLVE_COLUMNS_PRICER_H

#include "solve/certificate.h"
#include "solve/columns/candidates.h"

typedef struct ts_pricer ts_pricer;
struct ts_pricer {
    /* Proposes paths, at least one if any pays at `potential` (one per terminal). With `feasible`,
     * it may also put feasible potentials there and offer them to the certificate. */
    ts_code (*price)(ts_pricer *pricer, ts_candidates *found, const double *potential,
                     double *feasible);
    uint32_t place_count;     /* places are the pricer's own numbers for nodes */
    const ts_shortcut *paths; /* what its steps refer to; NULL if they are crossings */
    bool outrun; /* it has worked for as long as the whole graph would take, and sees no end */
};

/* These take memory from the problem's scratch arena, and give NULL if that ran out. */
/* Sweeps the terminals' part of the contraction hierarchy, which the problem's metric must have. */
ts_pricer *ts_emulator_pricer(ts_certificate *best);
/* Searches from both sides at once, for graphs that have no hierarchy. */
ts_pricer *ts_search_pricer(ts_certificate *best);

#endif
