/* Why no flow fits the limits. */
#ifndef TS_QUERY_LIMITED_CUT_H
#define TS_QUERY_LIMITED_CUT_H

#include "solve/limits/schedule.h"

/* Sets the result's `stranded`, `stranded_surplus` and `cut`. TS_ERR_INFEASIBLE, or TS_ERR_MEMORY
 * or TS_ERR_STOPPED. */
ts_code ts_explain_cut(const ts_certificate *best, const ts_best_effort *effort, ts_result *result,
                       ts_error *error);

#endif
