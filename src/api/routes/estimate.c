/* POST /v1/estimate: bounds from the approximator alone. */
#include "api/plan.h"

static json_t *bounds_of(const ts_result *result) {
    return json_pack("{s:o, s:o, s:o}", "upper_bound", api_number(result->cost), "lower_bound",
                     api_number(result->lower_bound), "gap", api_number(result->gap));
}

static void answer(api_task *task) {
    api_write_plan(task, (api_planner){ts_estimate, 0, bounds_of, API_AS_JSON}, &(ts_result){0});
}

api_reply api_estimate(const api_call *call) {
    return api_run(call, answer);
}
