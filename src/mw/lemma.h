/* Boosting as printed, on a env: Algorithm 3 and Corollary 3.5. Nodes go by rank and flows by
 * link. transship_framework.h states what the results satisfy. */
#ifndef TS_MW_LEMMA_H
#define TS_MW_LEMMA_H

#include "mw/env.h"

typedef struct ts_lemma {
    const ts_mw_env *env;
    const ts_oracle *oracle;
    const double *demand;
    double epsilon;
    double *potential, *flow; /* results */
} ts_lemma;

/* Overwrites `flow` whichever the outcome, but `potential` only with the first. */
ts_code ts_lemma_guess(const ts_lemma *lemma, double guess, ts_mw_report *report);
ts_code ts_lemma_search(const ts_lemma *lemma, double tolerance, ts_mw_bounds *bounds);

#endif
