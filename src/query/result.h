/* From a finished job to the result that users see. */
#ifndef TS_QUERY_RESULT_H
#define TS_QUERY_RESULT_H

#include "solve/job.h"

/* For a job with a feasible flow. `stopped` says why it may not be certified. The arrays come from
 * the job's arena; TS_ERR_MEMORY if that ran out. */
ts_code ts_result_fill(ts_job *job, bool stopped, ts_result *result);

/* Explains a job that ts_terminals_reach found infeasible, and returns the code to report. */
ts_code ts_result_explain(const ts_job *job, ts_result *result, ts_error *error);

#endif
