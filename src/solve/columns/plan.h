/* From flow on paths to a forest of flows on links. */
#ifndef TS_SOLVE_COLUMNS_PLAN_H
#define TS_SOLVE_COLUMNS_PLAN_H

#include "solve/certificate.h"

/* Adds `units` to the certificate's plan along each of the `crossings`. */
void ts_plan_add_path(ts_certificate *best, const uint32_t *crossings, size_t count, int64_t units);

/* Cancels the cycles that equally short paths can form, and sets the certificate's cost to the
 * plan's. False if memory ran out. */
bool ts_plan_untangle(ts_certificate *best);

#endif
