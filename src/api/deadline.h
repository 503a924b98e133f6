/* When a call's time is up. */
#ifndef API_DEADLINE_H
#define API_DEADLINE_H

#include "api/api.h"

/* `timeout_ms` after the call's arrival, within the server's cap. UINT64_MAX for never. */
uint64_t api_deadline_ns(const api_call *call, double timeout_ms);

/* The `timeout_ms` of a body that has not been read, or of the first request of a batch to have
 * one. NaN unless it is plainly there and valid. */
double api_peek_timeout_ms(ts_text body);

#endif
