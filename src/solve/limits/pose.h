/* From a limited request to a problem for the methods. */
#ifndef TS_SOLVE_LIMITS_POSE_H
#define TS_SOLVE_LIMITS_POSE_H

#include "solve/problem.h"

/* Checks the request, and sets `problem->limits` with its view, and the terminals' count and
 * totals. */
ts_code ts_limits_open(ts_problem *problem, const ts_request *request, bool ignore_limits,
                       ts_error *error);

/* Builds the problem for `listing`, anew each time. With all edges listed it is expanded. Otherwise
 * the ends of the arcs join the terminals, and the metric has the other edges. */
ts_code ts_limits_pose(ts_problem *problem, ts_listing listing, ts_error *error);

/* Under a partial balance, a problem asks at first for all of the smaller side. This leaves that
 * many more `units` of both sides. */
void ts_limits_move_less(ts_problem *problem, int64_t units);

#endif
