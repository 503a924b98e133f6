#include "server/http.h"
#include "base/error.h"
#include "server/receive.h"
#include "server/tuning.h"
#include <string.h>
#include <sys/resource.h>

__attribute__((format(printf, 2, 0))) static void on_complaint(void *context, const char *format,
                                                               va_list arguments) {
    struct server *server = context;
    char *text = server->complaint;
    vsnprintf(text, sizeof server->complaint, format, arguments);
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
    uint64_t reserved = OWN_DESCRIPTORS + OVERFLOW_CONNECTIONS + LINGERING_CONNECTIONS;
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
    bool tls = server->connections.tls != NULL;
    const struct MHD_OptionItem plain[] = {{MHD_OPTION_END, 0, NULL}};
    unsigned flags =
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | MHD_USE_ERROR_LOG | (tls ? MHD_USE_TLS : 0);
    unsigned most = (unsigned)server->config.max_connections + OVERFLOW_CONNECTIONS;
    /* clang-format off */
    return MHD_start_daemon(flags, 0, NULL, NULL, receive_step, server,
        MHD_OPTION_EXTERNAL_LOGGER, on_complaint, server,
        MHD_OPTION_LISTEN_SOCKET, listener,
        MHD_OPTION_CONNECTION_LIMIT, most,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)CONNECTION_BYTES,
        MHD_OPTION_NOTIFY_CONNECTION, receive_connection, server,
        MHD_OPTION_URI_LOG_CALLBACK, receive_first_line, server,
        MHD_OPTION_NOTIFY_COMPLETED, receive_end, server,
        MHD_OPTION_ARRAY, tls ? tls_options() : plain,
        MHD_OPTION_END);
    /* clang-format on */
}

ts_code http_start(struct server *server, ts_error *error) {
    union address address;
    int listener;
    fit_descriptors(server);
    TS_TRY(tls_read(&server->config, &server->connections.tls, error));
    TS_TRY(address_parse(server->config.listen, &address, error));
    TS_TRY(address_listen(&address, &listener, error));
    server->pump.daemon = start_daemon(server, listener);
    if (!server->pump.daemon)
        return TS_FAIL(error, TS_ERR_IO, "cannot start the HTTP server: %s", server->complaint);
    if (!pump_start(&server->pump, &server->loop))
        return TS_FAIL(error, TS_ERR_IO, "cannot watch the HTTP server's sockets");

    char text[ADDRESS_TEXT];
    address_format(&address, text);
    snprintf(server->url, sizeof server->url, "%s://%s", server->connections.tls ? "https" : "http",
             text);
    if (!server->token && !address_is_loopback(&address))
        log_message(server->log, LOG_WARN, "no_token",
                    "listening beyond loopback without --token-file: anyone who can reach this "
                    "address can use the server and read the graph");
    return TS_OK;
}

void http_stop(struct server *server) {
    connections_stop(&server->connections);
    if (server->pump.daemon)
        MHD_stop_daemon(server->pump.daemon);
    tls_release(server->connections.tls);
}
