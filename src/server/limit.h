/* The server's own limits, each of which is a setting, and the refusals that name them. */
#ifndef SERVER_LIMIT_H
#define SERVER_LIMIT_H

#include "api/api.h"

enum limit {
    LIMIT_NONE,
    LIMIT_QUEUE,
    LIMIT_QUEUE_TIME,
    LIMIT_BODY,
    LIMIT_BUFFERED,
    LIMIT_MEMORY,
    LIMIT_CONNECTIONS,
    LIMIT_CLIENT_TIMEOUT,
    LIMIT_COUNT,
};

/* A limit that was broken, or LIMIT_NONE. */
struct excess {
    enum limit limit;
    uint64_t value, most;
    bool alone; /* the request breaks it by itself, so that a retry is of no use */
};

struct refusals {
    _Atomic uint64_t counts[LIMIT_COUNT];
};

const char *limit_setting(enum limit limit);
/* The problem document, which it also counts. Any thread. */
api_reply limit_refuse(struct refusals *refusals, struct excess excess);

#endif
