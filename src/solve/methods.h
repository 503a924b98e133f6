/* The ways to solve a job. Each returns TS_OK when the job is certified or nothing more can be
 * gained, and otherwise TS_ERR_MEMORY or TS_ERR_STOPPED. The job keeps its bounds either way. */
#ifndef TS_SOLVE_METHODS_H
#define TS_SOLVE_METHODS_H

#include "solve/job.h"

/* On the whole graph, after ts_job_spread. */
ts_code ts_run_booster(ts_job *job);
ts_code ts_run_simplex(ts_job *job);
/* The booster's starting point, without a round. */
ts_code ts_run_estimate(ts_job *job);

/* Among the terminals alone. It may give up uncertified, where the whole graph serves better. */
ts_code ts_run_market(ts_job *job);

#endif
