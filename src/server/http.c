#include "server/http.h"
#include "base/error.h"
#include "server/request.h"
#include <string.h>
#include <sys/resource.h>

enum {
    /* 64 KiB of headers, a record for each of 200 fields, and the answer's headers. Half of this is
     * the most that one read takes, and all of it is cleared after every request. */
    CONNECTION_BYTES = 80 << 10,
    RUNS_PER_PUMP = 4, /* then signals, timers and finished jobs get their turn */
    OWN_DESCRIPTORS = 64,
};

static void on_unfinished(uv_idle_t *handle) {
    http_pump(handle->loop->data);
}

static void on_events(uv_poll_t *handle, int status, int events) {
    (void)status, (void)events;
    http_pump(handle->loop->data);
}

void http_pump(struct server *server) {
    struct http *http = &server->http;
    for (int run = 0; run < RUNS_PER_PUMP; run++) {
        http->again = false;
        MHD_run(http->daemon);
        /* The daemon has no timeouts of its own here, so any it reports means "at once". */
        MHD_UNSIGNED_LONG_LONG timeout;
        if (!http->again && MHD_get_timeout(http->daemon, &timeout) == MHD_NO) {
            uv_idle_stop(&http->unfinished);
            return;
        }
    }
    uv_idle_start(&http->unfinished, on_unfinished);
}

__attribute__((format(printf, 2, 0))) static void on_complaint(void *context, const char *format,
                                                               va_list arguments) {
    struct server *server = context;
    char *text = server->http.complaint;
    vsnprintf(text, sizeof server->http.complaint, format, arguments);
    text[strcspn(text, "\n")] = '\0';
    log_message(server->log, LOG_DEBUG, "http", text);
}

/* Running out of descriptors would stop accepts and reloads alike, so the limit gives way. */
static void fit_descriptors(struct server *server) {
    struct rlimit files;
    if (getrlimit(RLIMIT_NOFILE, &files) != 0)
        return;
    struct rlimit raised = {files.rlim_max, files.rlim_max};
    uint64_t have = setrlimit(RLIMIT_NOFILE, &raised) == 0 ? raised.rlim_cur : files.rlim_cur;
    uint64_t reserved = OWN_DESCRIPTORS + SURPLUS_CONNECTIONS + LINGERING_CONNECTIONS;
    if (server->config.max_connections + reserved <= have)
        return;
    server->config.max_connections = have > reserved ? have - reserved : 1;
    log_record record;
    log_begin(server->log, &record, LOG_WARN, "few_descriptors");
    log_text(&record, "message", "max-connections is lowered to fit the limit on open files");
    log_count(&record, "max_connections", server->config.max_connections);
    log_end(&record);
}

static struct MHD_Daemon *start_daemon(struct server *server, int listener) {
    struct http *http = &server->http;
    const struct MHD_OptionItem plain[] = {{MHD_OPTION_END, 0, NULL}};
    unsigned flags = MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | MHD_USE_ERROR_LOG |
                     (http->tls ? MHD_USE_TLS : 0);
    unsigned most = (unsigned)server->config.max_connections + SURPLUS_CONNECTIONS;
    /* clang-format off */
    return MHD_start_daemon(flags, 0, NULL, NULL, request_advance, server,
        MHD_OPTION_EXTERNAL_LOGGER, on_complaint, server,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_CONNECTION_LIMIT, most,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_BYTES,
        MHD_OPTION_NOTIFY_CONNECTION, connection_notify, server,
        MHD_OPTION_URI_LOG_CALLBACK, request_open, server,
        MHD_OPTION_NOTIFY_COMPLETED, request_close, server,
        MHD_OPTION_ARRAY, http->tls ? tls_options() : plain,
        MHD_OPTION_END);
    /* clang-format on */
}

ts_code http_start(struct server *server, ts_error *error) {
    struct http *http = &server->http;
    union address address;
    int listener;
    fit_descriptors(server);
    TS_TRY(tls_read(&server->config, &http->tls, error));
    TS_TRY(address_parse(server->config.listen, &address, error));
    TS_TRY(address_listen(&address, &listener, error));
    http->daemon = start_daemon(server, listener);
    if (!http->daemon)
        return TS_FAIL(error, TS_ERR_IO, "cannot start the HTTP server: %s", http->complaint);
    int events = MHD_get_daemon_info(http->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    uv_idle_init(&server->loop, &http->unfinished);
    if (uv_poll_init(&server->loop, &http->events, events) != 0)
        return TS_FAIL(error, TS_ERR_IO, "cannot watch the HTTP server's sockets");
    uv_poll_start(&http->events, UV_READABLE, on_events);

    char text[ADDRESS_TEXT];
    address_format(&address, text);
    snprintf(http->url, sizeof http->url, "%s://%s", http->tls ? "https" : "http", text);
    if (!server->token && !address_is_loopback(&address))
        log_message(server->log, LOG_WARN, "no_token",
                    "listening beyond loopback without --token-file: anyone who can reach this "
                    "address can use the server and read the graph");
    return TS_OK;
}

void http_stop(struct server *server) {
    if (server->http.daemon)
        MHD_stop_daemon(server->http.daemon);
    tls_release(server->http.tls);
}
