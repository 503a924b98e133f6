/* The electrical approximator P = W C Bᵀ L⁺ with conductances C = W⁻¹. |Pd|₁ is the cost of a flow
 * that routes d, so it is never below the optimum. The environment's index must be factored. */
#ifndef TS_MW_ORACLES_ELECTRICAL_H
#define TS_MW_ORACLES_ELECTRICAL_H

#include "index/laplacian/factor.h"
#include "mw/env.h"

ts_code ts_electrical_factor(const ts_mw_env *env, ts_factor *factor);
/* P, by rank, for one thread. It borrows `factor`. */
ts_code ts_electrical_matrix(const ts_mw_env *env, const ts_factor *factor, ts_matrix *matrix);

#endif
