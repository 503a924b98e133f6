/* From flow on shortcuts to flow on links. */
#ifndef TS_SOLVE_EXPAND_H
#define TS_SOLVE_EXPAND_H

#include "solve/job.h"

/* Adds `units` along the paths that `stack` refers to, which has room for one more per node. */
void ts_plan_add_paths(ts_plan *plan, const ts_shortcut *paths, uint32_t *stack, size_t depth,
                       int64_t units);

/* Cancels the cycles that equally short paths can form, and sets the job's cost to the plan's.
 * False if memory ran out. */
bool ts_plan_untangle(ts_job *job);

#endif
