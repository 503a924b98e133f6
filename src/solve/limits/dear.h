/* Costs such as 1e30, which stand for "only if nothing else will do". Beside them the simplex has
 * too few digits for the others, so a plan that avoids them is finished without them. */
#ifndef TS_SOLVE_LIMITS_DEAR_H
#define TS_SOLVE_LIMITS_DEAR_H

#include "solve/limits/schedule.h"

/* Runs the simplex again with the dear crossings shut, if there are any and the plan in hand does
 * without them. TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_rerun_without_dear(ts_problem *problem, ts_certificate *best, ts_method method);

#endif
