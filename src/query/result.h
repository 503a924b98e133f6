/* From a certificate to the result that users see. */
#ifndef TS_QUERY_RESULT_H
#define TS_QUERY_RESULT_H

#include "solve/certificate.h"

/* For one with a feasible flow. `stopped` says why it may not hold. The arrays come from the
 * problem's arena; TS_ERR_MEMORY if that ran out. */
ts_code ts_result_fill(ts_certificate *best, bool stopped, ts_result *result);

#endif
