/* What /v1/solve and /v1/estimate share: from a request to its plan, or to the reason for none. */
#ifndef API_PLAN_H
#define API_PLAN_H

#include "api/request.h"

typedef ts_code api_solver(ts_workspace *workspace, const ts_request *request, ts_result *result,
                           ts_error *error);

/* Reads the call's body, whose `include` has this default, has it solved, and writes all of the
 * answer but its first members: the bounds, and any status. False on refusal.
 *
 * The status is TS_TIMEOUT too if a part of the answer had to be left out. */
bool api_write_plan(api_task *task, unsigned include, api_solver *solve, ts_result *result);

#endif
