/* The upper side of Definition 4.3. A cheapest flow is a sum of single links, so by the triangle
 * inequality the best α is the largest |P b|₁ / cost over the links b. */
#ifndef TS_MW_ORACLES_ALPHA_H
#define TS_MW_ORACLES_ALPHA_H

#include "mw/env.h"

/* Tries every link if `exhaustive`. Otherwise climbs from a few seeded links, which can only come
 * out too low. The matrix goes by rank. The result is at least 1, and may be INFINITY. */
ts_code ts_alpha_measure(const ts_mw_env *env, const ts_matrix *approximator, bool exhaustive,
                         double *alpha);

#endif
