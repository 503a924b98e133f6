/* The served method "mw": Algorithm 3 with a searched step, stopping on its certificate. */
#ifndef TS_MW_MW_H
#define TS_MW_MW_H

#include "solve/certificate.h"

/* Boosts `own_oracle`, or if that is NULL the built-in `oracle`, until the certificate holds or
 * rounds gain nothing more. The problem is expanded, and has terminals. After TS_ERR_STOPPED the
 * certificate has the best bounds so far. */
ts_code ts_run_mw(ts_certificate *best, const char *oracle, const struct ts_oracle *own_oracle,
                  ts_error *error);

#endif
