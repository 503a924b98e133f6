/* The running server. All of it belongs to the loop thread, which makes every call into
 * libmicrohttpd, so only the ledger, the log and the pool have locks. The loop's `data` points to
 * it. */
#ifndef SERVER_STATE_H
#define SERVER_STATE_H

#include "server/connection.h"
#include "server/linger.h"
#include "server/loader.h"
#include "server/metrics.h"
#include "server/pool.h"
#include "server/snapshot.h"
#include "server/tuning.h"

enum stage {
    STAGE_SERVING,    /* or loading, while there is no snapshot */
    STAGE_LEAVING,    /* not ready, but still taking requests: drain-delay-ms */
    STAGE_DRAINING,   /* finishing accepted requests: drain-timeout-ms */
    STAGE_CANCELLING, /* sending what the interrupted ones have */
};

/* The requests that are with the pool. */
struct dispatch {
    struct pool *pool;
    LIST_HEAD(, request) running; /* or waiting */
    uv_async_t ended;
    uv_timer_t ticks; /* stops when the pool has been idle for a while */
    unsigned ticks_ever, idle_ticks;
    unsigned overdue; /* threads that are max-overrun-ms past their deadlines */
    bool hung;        /* one is so far past it that only a restart will help */
};

struct server {
    server_config config;
    struct logger *log;
    char *token; /* NULL: none is needed */
    struct snapshot *snapshot;
    enum stage stage;
    int exit_status;
    char url[ADDRESS_TEXT + 8];
    char complaint[256]; /* libmicrohttpd's last */

    size_t accepted; /* open requests that began before draining */
    uint64_t next_id;

    uv_loop_t loop;
    int signal_fd;
    uv_poll_t signals;
    uv_timer_t stage_timer;
    uv_async_t loaded;
    bool reload_again;

    struct memory memory;
    struct loader loader;
    struct pump pump;
    struct connections connections;
    struct lingerer lingerers[LINGERING_CONNECTIONS];
    struct dispatch dispatch;
    struct metrics metrics;
};

#endif
