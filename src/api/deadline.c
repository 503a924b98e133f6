#include "api/deadline.h"

#include "api/tuning.h"
#include "base/decimal.h"
#include <string.h>
#include <time.h>

uint64_t api_now_ns(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint64_t)now.tv_sec * 1000000000 + (uint64_t)now.tv_nsec;
}

uint64_t api_deadline_ns(const api_call *call, double timeout_ms) {
    double cap = (double)call->limits->max_timeout_ms;
    double ns = 1e6 * (timeout_ms < cap ? timeout_ms : cap);
    return ns < 0x1p62 ? call->arrival_ns + (uint64_t)ns : UINT64_MAX;
}

/* A node may be called "timeout_ms" too. But amounts hold no brackets, and follow a colon; so the
 * key is a field if the bracket before it closes something, or opens what follows no colon. */
static bool is_field(const char *start, const char *key) {
    const char *limit = key - start > API_LOOK_BACK_BYTES ? key - API_LOOK_BACK_BYTES : start;
    bool quoted = false, opened = false;
    for (const char *at = key; at > limit;) {
        char byte = *--at;
        if (byte == '\\')
            return false;
        quoted ^= byte == '"';
        if (opened && (unsigned char)byte > ' ')
            return byte != ':';
        if (!quoted && (byte == '}' || byte == ']'))
            return true;
        opened |= !quoted && byte == '{';
    }
    return opened && limit == start;
}

static double number_after(const char *at, const char *end) {
    while (at < end && (*at == ':' || (unsigned char)*at <= ' '))
        at++;
    ts_decimal number;
    return at < end && ts_pass_decimal(at, end, &number) ? ts_decimal_value(number) : NAN;
}

double api_peek_timeout_ms(ts_text body) {
    static const char key[] = "\"timeout_ms\"";
    /* Lists of numbers hold no underscore, and memchr passes them faster than memmem. */
    const char *at = body.length ? memchr(body.bytes, '_', body.length) : NULL;
    if (!at)
        return NAN;
    at = (size_t)(at - body.bytes) > strlen(key) ? at - strlen(key) : body.bytes;
    for (int tries = 0; tries < API_TIMEOUT_KEY_TRIES; tries++) {
        const char *end = body.bytes + body.length;
        const char *found = memmem(at, (size_t)(end - at), key, strlen(key));
        if (!found)
            break;
        at = found + strlen(key);
        double timeout_ms = is_field(body.bytes, found) ? number_after(at, end) : NAN;
        if (timeout_ms >= 1)
            return timeout_ms;
    }
    return NAN;
}

uint64_t api_peek_deadline_ns(const api_call *call) {
    double timeout_ms = api_peek_timeout_ms(call->body);
    return api_deadline_ns(call, isnan(timeout_ms) ? API_DEFAULT_TIMEOUT_MS : timeout_ms);
}
