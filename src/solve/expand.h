/* From flow on shortcuts to flow on links. */
#ifndef TS_SOLVE_EXPAND_H
#define TS_SOLVE_EXPAND_H

#include "solve/job.h"

/* Adds `units` to the job's plan along each of the `crossings`. */
void ts_plan_add_path(ts_job *job, const uint32_t *crossings, size_t count, int64_t units);

/* Cancels the cycles that equally short paths can form, and sets the job's cost to the plan's.
 * False if memory ran out. */
bool ts_plan_untangle(ts_job *job);

#endif
