/* Few terminals: a transportation problem among them alone, whose lanes are found as needed.
 *
 * The simplex solves it on the lanes so far. A scout then looks in the graph for lanes that would
 * pay at those potentials. When there is none, the optimum is the graph's. */
#ifndef TS_SOLVE_MARKET_H
#define TS_SOLVE_MARKET_H

#include "solve/job.h"
#include "solve/lanes.h"

typedef struct ts_scout ts_scout;
struct ts_scout {
    /* Proposes lanes, at least one if any pays at `potential` (one per terminal). With `feasible`,
     * it may also put feasible potentials there and offer them to the job. */
    ts_code (*find)(ts_scout *scout, ts_lanes_found *found, const double *potential,
                    double *feasible);
    uint32_t place_count;     /* places are the scout's own numbers for nodes */
    const ts_shortcut *paths; /* what its steps refer to; NULL if they are crossings */
};

/* These take memory from the job's scratch arena, and give NULL if that ran out. */
/* Sweeps the terminals' part of the hierarchy, which the job's view must have. */
ts_scout *ts_emulator_scout(ts_job *job);
/* Searches from both sides at once, for graphs that have no hierarchy. */
ts_scout *ts_search_scout(ts_job *job);

#endif
