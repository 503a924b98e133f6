/* One request while it is being solved: its demand, and the best certificate so far.
 * Methods offer flows and potentials; only what is feasible ever counts as a bound. */
#ifndef TS_SOLVE_JOB_H
#define TS_SOLVE_JOB_H

#include "solve/workspace.h"

typedef struct ts_job {
    const ts_index *index;
    const ts_request *request;
    ts_arena *arena, *scratch; /* the workspace's */
    const ts_network *network; /* the index's, unless the request changes edges */
    const double *demand;      /* net amount per rank, balanced in each component */
    double lower_bound, cost;  /* 0 and INFINITY at first */
    ts_stats stats;
} ts_job;

/* These fail with TS_ERR_MEMORY or TS_ERR_STOPPED. */

/* Rounds a flow, one per link, to a forest that meets the demand, and keeps it if it is the
 * cheapest so far. A flow that routes the demand gets no dearer. */
ts_code ts_job_offer_flow(ts_job *job, const double *flow);
/* Makes potentials, one per rank, feasible by their envelopes, and keeps them if their bound is
 * the highest so far. Feasible potentials get no worse. */
ts_code ts_job_offer_potentials(ts_job *job, const double *potential);
/* Adds the bounds at `stats.rounds` to the trace, if one was asked for. */
ts_code ts_job_record(ts_job *job);
/* Whether the bounds are as close as the request asks. */
bool ts_job_certified(const ts_job *job);

#endif
