/* Solving, for the library's own use. */
#ifndef TS_QUERY_SOLVE_H
#define TS_QUERY_SOLVE_H

#include "transship.h"

/* ts_solve without the graph's capacities and minimums. */
ts_code ts_solve_ignoring_limits(ts_workspace *workspace, const ts_request *request,
                                 ts_result *result, ts_error *error);

#endif
