/* Hands requests to the pool, watches over them there, and resumes their connections. */
#ifndef SERVER_DISPATCH_H
#define SERVER_DISPATCH_H

#include "server/pool.h"
#include "transship.h"
#include <sys/queue.h>
#include <uv.h>

enum {
    TICK_MS = 10,
};

struct server;

struct dispatch {
    struct pool *pool;
    LIST_HEAD(, request) running; /* or waiting */
    uv_async_t ended;
    uv_timer_t ticks; /* stops when the pool has been idle for a while */
    unsigned ticks_ever, idle_ticks;
    unsigned overdue; /* threads that are max-overrun-ms past their deadlines */
    bool wedged;      /* one is so far past it that only a restart will help */
};

ts_code dispatch_start(struct server *server, ts_error *error);
/* Suspends the connection. False, with the request's refusal set, if there is no room. */
bool dispatch_request(struct request *request);
void dispatch_cancel_all(struct server *server);

#endif
