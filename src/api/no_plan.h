/* Why a request has no plan, in a planner's words. */
#ifndef API_NO_PLAN_H
#define API_NO_PLAN_H

#include "api/task.h"

/* Refuses the task for a failure of ts_solve or ts_estimate, and returns false. */
bool api_fail_solve(api_task *task, const ts_request *query, const ts_result *result,
                    const ts_error *error);

#endif
