/* A request with limits or prices, from start to end. */
#ifndef TS_QUERY_LIMITED_LIMITED_H
#define TS_QUERY_LIMITED_LIMITED_H

#include "solve/problem.h"

typedef struct ts_limited_options {
    bool ignore_limits; /* those of the graph */
    bool any_plan;      /* the first feasible one will do */
} ts_limited_options;

/* `problem` is empty. TS_ERR_MEMORY and TS_ERR_STOPPED come without a message. */
ts_code ts_solve_limited(ts_problem *problem, const ts_request *request, ts_limited_options options,
                         ts_result *result, ts_error *error);

#endif
