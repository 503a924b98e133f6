/* The methods on the whole graph, for an expanded problem: when to certify the booster, and when to
 * hand over to the simplex.
 *
 * Each returns TS_OK when the certificate holds or nothing more can be gained, and otherwise
 * TS_ERR_MEMORY or TS_ERR_STOPPED. The certificate keeps its bounds either way. */
#ifndef TS_SOLVE_SCHEDULE_H
#define TS_SOLVE_SCHEDULE_H

#include "solve/certificate.h"

/* With `prefer_rounds` it keeps to the booster for as long as the gap shrinks. */
ts_code ts_run_booster(ts_certificate *best, bool prefer_rounds);
ts_code ts_run_simplex(ts_certificate *best);
/* The booster's starting point, without a round. */
ts_code ts_run_estimate(ts_certificate *best);

#endif
