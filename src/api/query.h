/* The parameters in a URL. */
#ifndef API_QUERY_H
#define API_QUERY_H

#include "api/task.h"

/* Takes the next "NAME=VALUE" off `rest`, not decoded. False at the end. */
bool api_next_parameter(ts_text *rest, ts_text *parameter);
/* What follows `prefix`, decoded, in the task's memory. NULL if the parameter has another prefix or
 * is badly encoded. */
const char *api_parameter_value(api_task *task, ts_text parameter, const char *prefix);

#endif
