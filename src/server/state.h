/* The running server. All of it belongs to the loop thread, which makes every call into
 * libmicrohttpd, so nothing here needs a lock. The loop's `data` points to it. */
#ifndef SERVER_STATE_H
#define SERVER_STATE_H

#include "server/connection.h"
#include "server/dispatch.h"
#include "server/http.h"
#include "server/linger.h"
#include "server/loader.h"
#include "server/metrics.h"
#include "server/snapshot.h"

enum stage {
    STAGE_SERVING,    /* or loading, while there is no snapshot */
    STAGE_LEAVING,    /* not ready, but still taking requests: drain-delay-ms */
    STAGE_DRAINING,   /* finishing accepted requests: drain-timeout-ms */
    STAGE_CANCELLING, /* sending what the interrupted ones have */
};

struct server {
    server_config config;
    struct logger *log;
    char *token; /* NULL: none is needed */
    struct snapshot *snapshot;
    enum stage stage;
    int exit_status;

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
    struct http http;
    struct connections connections;
    struct lingerer lingerers[LINGERING_CONNECTIONS];
    struct dispatch dispatch;
    struct metrics metrics;
};

#endif
