/* The methods on the whole graph, for a limited problem that lists all edges. */
#ifndef TS_SOLVE_LIMITS_SCHEDULE_H
#define TS_SOLVE_LIMITS_SCHEDULE_H

#include "solve/certificate.h"

/* A flow that meets the amounts as nearly as any can. */
typedef struct ts_best_effort {
    int64_t *flow;      /* per link */
    int64_t *imbalance; /* per node: the supply that it leaves there */
} ts_best_effort;

/* TS_OK when the certificate holds or nothing more can be gained. TS_ERR_INFEASIBLE with `effort`,
 * which comes from the scratch arena. Also TS_ERR_MEMORY and TS_ERR_STOPPED. Under a partial
 * balance, it makes the problem ask for no more than fits. */
ts_code ts_run_limited(ts_problem *problem, ts_certificate *best, ts_method method,
                       ts_best_effort *effort);

#endif
