/* The electrical approximator P = W C Bᵀ L⁺ with conductances C = W⁻¹. |Pd|₁ is the cost of a flow
 * that routes d, so it is never below the optimum. The site's index must be factored. */
#ifndef TS_FRAMEWORK_ELECTRICAL_H
#define TS_FRAMEWORK_ELECTRICAL_H

#include "framework/site.h"
#include "oracle/factor.h"

ts_code ts_electrical_factor(const ts_site *site, ts_factor *factor);
/* P, by rank, for one thread. It borrows `factor`. */
ts_code ts_electrical_matrix(const ts_site *site, const ts_factor *factor, ts_matrix *matrix);

#endif
