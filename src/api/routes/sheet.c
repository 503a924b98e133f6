/* POST /v1/sheet: a sheet of amounts as the entries of a request. */
#include "api/sheet.h"
#include "api/query.h"
#include <string.h>

static bool read_parameter(api_task *task, ts_text parameter, api_sheet_source *source) {
    /* In the order of ts_sheet_side. */
    static const char *const sides[] = {"amounts", "supply", "demand"};
    const char *value;
    if ((value = api_parameter_value(task, parameter, "columns="))) {
        source->columns = value;
        return true;
    }
    if ((value = api_parameter_value(task, parameter, "name="))) {
        source->name = value;
        return true;
    }
    value = api_parameter_value(task, parameter, "as=");
    for (source->side = 0; value && source->side <= TS_SHEET_DEMAND; source->side++)
        if (strcmp(value, sides[source->side]) == 0)
            return true;
    return false;
}

static void answer(api_task *task) {
    api_sheet_source source = {.name = "the sheet"};
    for (ts_text rest = task->call->query, parameter; api_next_parameter(&rest, &parameter);) {
        if (!read_parameter(task, parameter, &source)) {
            api_fail(task, API_INVALID_REQUEST, NULL,
                     "The parameter \"%.*s\" is not understood. Give as=amounts, supply or demand; "
                     "columns=ROLE=NAME,...; and name=NAME for messages.",
                     API_QUOTED(parameter));
            return;
        }
    }
    api_set_timeout(task, API_DEFAULT_TIMEOUT_MS);
    api_answer_sheet(task, &source);
}

api_reply api_sheet(const api_call *call) {
    return api_run(call, answer);
}
