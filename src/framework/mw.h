/* The served method "mw": Algorithm 3 with a searched step, stopping on its certificate. */
#ifndef TS_FRAMEWORK_MW_H
#define TS_FRAMEWORK_MW_H

#include "solve/job.h"

/* Boosts the request's oracle until the job is certified, or rounds gain nothing more. The job's
 * demand is not zero. TS_ERR_STOPPED leaves the best bounds so far in the job. */
ts_code ts_mw_run(ts_job *job, ts_error *error);

#endif
