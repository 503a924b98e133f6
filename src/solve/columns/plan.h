/* From flow on paths to a forest of flows on links. */
#ifndef TS_SOLVE_COLUMNS_PLAN_H
#define TS_SOLVE_COLUMNS_PLAN_H

#include "solve/certificate.h"

/* Adds `units` to the certificate's plan along each of the `crossings`. */
void ts_plan_add_path(ts_certificate *best, const uint32_t *crossings, size_t count, int64_t units);

/* False if no plan is kept, or only as much of it as TS_WANT_ASSUMED needs. */
static inline bool ts_plan_is_whole(const ts_certificate *best) {
    return best->plan.used &&
           (best->problem->limits || best->want & (TS_WANT_FLOWS | TS_WANT_SHIPMENTS));
}

/* Adds only the first crossing whose direction was assumed. False if there is none. */
bool ts_plan_add_assumed(ts_certificate *best, const uint32_t *crossings, size_t count,
                         int64_t units);

/* Cancels the cycles that equally short paths can form, and sets the certificate's cost to the
 * plan's. False if memory ran out. */
bool ts_plan_untangle(ts_certificate *best);

#endif
