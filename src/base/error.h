/* Reporting failures and asking whether to stop. */
#ifndef TS_BASE_ERROR_H
#define TS_BASE_ERROR_H

#include "transship.h"

void ts_error_set(ts_error *error, ts_code code, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Fills `error`, which may be NULL, and yields `code`. A macro, so that analysers see the value. */
#define TS_FAIL(error, code, ...) (ts_error_set((error), (code), __VA_ARGS__), (ts_code)(code))
#define TS_FAIL_MEMORY(error) TS_FAIL((error), TS_ERR_MEMORY, "out of memory")
#define TS_FAIL_STOPPED(error)                                                                     \
    TS_FAIL((error), TS_ERR_STOPPED, "stopped before an answer was found")

/* Passes a failure on to the caller. */
#define TS_TRY(call)                                                                               \
    do {                                                                                           \
        ts_code ts_try_code = (call);                                                              \
        if (ts_try_code != TS_OK)                                                                  \
            return ts_try_code;                                                                    \
    } while (0)

/* Inner functions return these two codes bare; this gives them their messages. */
static inline ts_code ts_describe_failure(ts_code code, ts_error *error) {
    if (code == TS_ERR_MEMORY)
        return TS_FAIL_MEMORY(error);
    return code == TS_ERR_STOPPED ? TS_FAIL_STOPPED(error) : code;
}

static inline bool ts_stopped(ts_stop stop) {
    return stop.requested && stop.requested(stop.context);
}

enum {
    TS_POLL_STEPS = 1 << 17, /* about half a millisecond */
    TS_MISS_STEPS = 16,      /* what a step counts for if it waits for memory */
};

/* Polls only once the caller has counted enough `steps` of a few nanoseconds each. */
static inline bool ts_stop_due(ts_stop stop, size_t *steps) {
    if (*steps < TS_POLL_STEPS)
        return false;
    *steps = 0;
    return ts_stopped(stop);
}

static inline void ts_report(ts_progress progress, const char *phase) {
    if (progress.report)
        progress.report(progress.context, phase);
}

#endif
