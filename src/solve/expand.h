/* From flow on shortcuts to flow on links. */
#ifndef TS_SOLVE_EXPAND_H
#define TS_SOLVE_EXPAND_H

#include "solve/job.h"

/* Adds `units` along one of `paths`, or without them along the crossing `step`. `stack` has room
 * for one more than there are nodes. */
void ts_plan_add_step(ts_plan *plan, const ts_shortcut *paths, uint32_t step, int64_t units,
                      uint32_t *stack);

/* Cancels the cycles that equally short paths can form, and sets the job's cost to the plan's.
 * False if memory ran out. */
bool ts_plan_untangle(ts_job *job);

#endif
