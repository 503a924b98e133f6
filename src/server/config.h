/* The server's settings. */
#ifndef SERVER_CONFIG_H
#define SERVER_CONFIG_H

#include "api/api.h"
#include "server/log.h"

/* Each field is the setting of the same name, with dashes. */
typedef struct server_config {
    const char *graph; /* NULL: the demo */
    ts_read_options read;
    ts_prepare_options prepare;
    api_limits limits;

    const char *listen;
    const char *token_file, *tls_cert, *tls_key; /* each may be NULL */
    uint64_t workers;                            /* 0: one for each usable processor */
    uint64_t queue, max_queue_ms, small_body_bytes;
    uint64_t max_body_bytes, max_connections;
    uint64_t max_memory_bytes, max_buffered_bytes; /* 0: by the cgroup's limit */
    uint64_t client_timeout_ms, idle_timeout_ms, max_overrun_ms;
    uint64_t drain_delay_ms, drain_timeout_ms;
    log_level log_level;
} server_config;

#endif
