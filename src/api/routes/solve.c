/* POST /v1/solve: the cheapest way to move supply to demand, with its certificate. */
#include "api/plan.h"

static json_t *bounds_of(const ts_result *result) {
    return json_pack("{s:s, s:o, s:o, s:o}", "status", API_STATUSES[result->status], "cost",
                     api_number(result->cost), "lower_bound", api_number(result->lower_bound),
                     "gap", api_number(result->gap));
}

api_reply api_solve(const api_call *call) {
    api_task task;
    api_task_begin(&task, call);
    ts_result result = {0};
    bool solved =
        api_write_plan(&task, (api_planner){ts_solve, API_FLOWS, bounds_of, call->form}, &result);
    api_reply reply = api_task_end(&task);
    reply.solved = solved;
    reply.rounds = result.stats.rounds;
    reply.gap = result.gap;
    return reply;
}
