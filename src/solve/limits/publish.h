/* The potentials of a limited problem as its answer gives them. */
#ifndef TS_SOLVE_LIMITS_PUBLISH_H
#define TS_SOLVE_LIMITS_PUBLISH_H

#include "solve/certificate.h"

/* Mends the last digits of the best potentials, extends them to one per rank, and makes
 * `lower_bound` theirs. TS_ERR_MEMORY on failure. */
ts_code ts_publish_limited_potentials(ts_certificate *best, double *by_rank);

#endif
