/* The paths that a pricer has found to pay. */
#ifndef TS_SOLVE_COLUMNS_CANDIDATES_H
#define TS_SOLVE_COLUMNS_CANDIDATES_H

#include "base/arena.h"
#include "base/error.h"

typedef struct ts_steps {
    size_t from, to; /* positions in the list of all steps */
} ts_steps;

/* A path from one terminal by a place to another. Its halves lie side by side. */
typedef struct ts_candidate {
    uint32_t terminal[2];
    uint32_t place;
    double cost[2];
    ts_steps steps[2];
} ts_candidate;

typedef struct ts_candidates {
    ts_arena *arena;
    const double *potential; /* per terminal */
    bool keep_steps;
    ts_candidate *items; /* of this round: at most one per terminal and side */
    uint32_t count;
    uint32_t *steps; /* of all rounds */
    size_t step_count, step_capacity;
    ts_stop stop;
    size_t unpolled;
} ts_candidates;

/* Room for a path of `count` steps. TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_candidates_expect(ts_candidates *found, size_t count);

static inline void ts_candidates_step(ts_candidates *found, double *total, double cost,
                                      uint32_t step) {
    *total += cost;
    found->unpolled += TS_MISS_STEPS;
    if (found->keep_steps)
        found->steps[found->step_count++] = step;
}

/* Keeps a path if it pays by more than rounding, and otherwise takes back the steps from
 * `first_step` on. */
void ts_candidates_propose(ts_candidates *found, const ts_candidate *path, size_t first_step);

#endif
