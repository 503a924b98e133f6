/* Boosting as printed, on a site: Algorithm 3 and Corollary 3.5. Nodes go by rank and flows by
 * link. transship_framework.h states what the results satisfy. */
#ifndef TS_FRAMEWORK_LEMMA_H
#define TS_FRAMEWORK_LEMMA_H

#include "framework/site.h"

typedef struct ts_lemma {
    const ts_site *site;
    const ts_oracle *oracle;
    const double *demand;
    double epsilon;
    double *potential, *flow; /* results */
} ts_lemma;

/* Overwrites `flow` whichever the outcome, but `potential` only with the first. */
ts_code ts_lemma_guess(const ts_lemma *lemma, double guess, ts_mw_report *report);
ts_code ts_lemma_search(const ts_lemma *lemma, double tolerance, ts_mw_bounds *bounds);

#endif
