/* The links of a limited problem, before its amounts have units. */
#ifndef TS_SOLVE_LIMITS_ARCS_H
#define TS_SOLVE_LIMITS_ARCS_H

#include "solve/problem.h"

/* Per crossing, as amounts. */
typedef struct ts_arc_limits {
    double *capacity;
    double *minimum; /* NULL if there is none */
} ts_arc_limits;

/* The edges of each listing but the last. It stops counting once the `least` listing has more than
 * `enough`. */
void ts_count_listed(const ts_edge_view *view, ts_listing least, size_t enough,
                     size_t counts[TS_LIST_ALL]);

/* Sets the limits' network, between ranks. `arcs` comes from the scratch arena, and so does
 * `closures`, which take the listed edges out of the metric unless all are listed. TS_ERR_MEMORY,
 * TS_ERR_STOPPED or TS_ERR_TOO_LARGE on failure. */
ts_code ts_list_arcs(const ts_problem *problem, ts_arc_limits *arcs, ts_changes *closures);

#endif
