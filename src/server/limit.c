#include "server/limit.h"

static const struct {
    const char *setting, *what;
    api_problem problem;
} LIMITS[LIMIT_COUNT] = {
    [LIMIT_QUEUE] = {"queue", "Requests waiting", API_OVERLOADED},
    [LIMIT_QUEUE_TIME] = {"max-queue-ms", "Milliseconds in the queue", API_OVERLOADED},
    [LIMIT_BODY] = {"max-body-bytes", "Bytes in the body", API_TOO_LARGE},
    [LIMIT_BUFFERED] = {"max-buffered-bytes", "Bytes of bodies and answers in memory",
                        API_OVERLOADED},
    [LIMIT_MEMORY] = {"max-memory-bytes", "Bytes of memory beside the index", API_OVERLOADED},
    [LIMIT_CONNECTIONS] = {"max-connections", "Open connections", API_OVERLOADED},
    [LIMIT_CLIENT_TIMEOUT] = {"client-timeout-ms", "Milliseconds spent sending the request",
                              API_TOO_SLOW},
};

const char *limit_setting(enum limit limit) {
    return LIMITS[limit].setting;
}

api_reply limit_refuse(struct refusals *refusals, struct excess excess) {
    refusals->counts[excess.limit]++;
    return api_refuse_limit(excess.alone ? API_TOO_LARGE : LIMITS[excess.limit].problem,
                            LIMITS[excess.limit].what, excess.value, excess.most,
                            LIMITS[excess.limit].setting);
}
