/* What /v1/solve and /v1/estimate share: from a request to its plan, or to the reason for none. */
#ifndef API_PLAN_H
#define API_PLAN_H

#include "api/request.h"

typedef struct api_planner {
    ts_code (*solve)(ts_workspace *workspace, const ts_request *request, ts_result *result,
                     ts_error *error);
    unsigned include; /* its default */
    /* The members that open the answer. The status is TS_TIMEOUT too if a part had to be left out.
     */
    json_t *(*bounds_of)(const ts_result *result);
    api_form form;
} api_planner;

/* Reads the call's body, has it solved, and writes the answer. False on refusal. */
bool api_write_plan(api_task *task, api_planner planner, ts_result *result);

#endif
