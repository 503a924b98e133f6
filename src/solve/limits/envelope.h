/* Making the potentials of a limited problem feasible. */
#ifndef TS_SOLVE_LIMITS_ENVELOPE_H
#define TS_SOLVE_LIMITS_ENVELOPE_H

#include "solve/certificate.h"

/* A copy of the network with incidences, whose costs are still to be set. False if memory ran out.
 */
bool ts_copy_links(const ts_problem *problem, ts_network *copy);

/* These fail with TS_ERR_MEMORY or TS_ERR_STOPPED. */

/* Raises the head of every crossing that gains. */
ts_code ts_raise_heads(const ts_problem *problem, const ts_network *open, ts_stop stop,
                       double *potential);
/* Makes any potentials feasible, by envelopes in which only the crossings that are full in `flow`
 * may gain, and offers them. All edges must be listed. */
ts_code ts_offer_limited_estimate(ts_certificate *best, const double *estimate,
                                  const int64_t *flow);

#endif
