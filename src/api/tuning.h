/* The numbers in src/api that were chosen, and why. The limits that an operator sets are
 * api_limits, in api.h. */
#ifndef API_TUNING_H
#define API_TUNING_H

/* ---- Deadlines ---- */

/* A shorter body is read in about a millisecond, so its `timeout_ms` can wait for its turn. */
#define API_LONG_BODY_BYTES (256 << 10)
/* How far back from "timeout_ms" a bracket is looked for: past all of a request's other options. */
#define API_LOOK_BACK_BYTES 1024
/* In a valid request that key comes at most as a node of each side, and as the field. */
#define API_TIMEOUT_KEY_TRIES 3

#endif
