#include "server/connection.h"
#include "server/peer.h"
#include "server/state.h"
#include <stdlib.h>

enum {
    SWEEP_MS = 100,
    DESERTED_MS = 500,        /* to read what a client sent before it closed */
    SURPLUS_MS = 1000,        /* for a surplus connection to send its request */
    LEAST_BYTES_PER_MS = 100, /* a client that keeps up 100 kB/s is never too slow */
};

/* libmicrohttpd takes no response in the middle of a request, so this one is written directly. */
static void tell_too_slow(const struct connection *connection, const api_reply *refusal) {
    char text[1024];
    int length =
        snprintf(text, sizeof text,
                 "HTTP/1.1 %d %s\r\nContent-Type: %s\r\nContent-Length: %zu\r\n"
                 "Connection: close\r\n\r\n%.*s",
                 refusal->status, MHD_get_reason_phrase_for((unsigned)refusal->status),
                 refusal->content_type, refusal->length, (int)refusal->length, refusal->body);
    if ((size_t)length < sizeof text)
        send(connection->fd, text, (size_t)length, MSG_NOSIGNAL | MSG_DONTWAIT);
}

static void refuse_slow_client(struct connection *connection, uint64_t waited_ms) {
    struct server *server = connection->server;
    const char *setting = limit_settings[LIMIT_CLIENT_TIMEOUT];
    server->metrics.refusals[LIMIT_CLIENT_TIMEOUT]++;
    log_record record;
    log_begin(server->log, &record, LOG_INFO, "slow_client");
    log_text(&record, "client", connection->client);
    log_count(&record, "value", waited_ms);
    log_count(&record, "limit", server->config.client_timeout_ms);
    log_text(&record, "setting", setting);
    log_end(&record);
    if (connection->awaiting != AWAITING_REQUEST || connection->tls)
        return;
    api_reply refusal = api_refuse_limit(API_TOO_SLOW, "Milliseconds spent sending the request",
                                         waited_ms, server->config.client_timeout_ms, setting);
    if (refusal.body)
        tell_too_slow(connection, &refusal);
    free(refusal.body);
}

static void credit_reading(struct connection *connection) {
    uint64_t delivered = peer_received_bytes(connection->fd);
    connection_allow(connection, delivered - connection->delivered);
    connection->delivered = delivered;
}

static void on_sweep(uv_timer_t *timer) {
    struct server *server = timer->loop->data;
    uint64_t now = uv_now(timer->loop);
    struct connection *each;
    LIST_FOREACH(each, &server->connections.open, link) {
        /* The daemon misses a close that comes together with part of a body. */
        if (each->awaiting == AWAITING_REQUEST && each->deadline_ms > now + DESERTED_MS &&
            peer_has_left(each->fd))
            each->deadline_ms = now + DESERTED_MS;
        if (each->awaiting == AWAITING_READER)
            credit_reading(each);
        if (each->expired || each->awaiting == AWAITING_WORKER || now < each->deadline_ms)
            continue;
        each->too_slow = each->awaiting != AWAITING_NEXT_REQUEST && !peer_has_left(each->fd);
        if (each->too_slow && !each->surplus)
            refuse_slow_client(each, now - each->since_ms);
        /* The daemon then finds the socket ended, and cleans up as usual. */
        shutdown(each->fd, SHUT_RDWR);
        each->expired = true;
    }
}

void connections_start(struct server *server) {
    uv_timer_init(&server->loop, &server->connections.sweep);
    uv_timer_start(&server->connections.sweep, on_sweep, SWEEP_MS, SWEEP_MS);
}

static struct connection *open_connection(struct server *server, struct MHD_Connection *handle) {
    int fd = MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    struct connection *opened = calloc(1, sizeof *opened);
    if (!opened) {
        shutdown(fd, SHUT_RDWR);
        return NULL;
    }
    opened->server = server;
    opened->fd = fd;
    opened->tls = server->http.tls ? tls_present(server->http.tls, handle) : NULL;
    const void *client =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    address_format(client, opened->client);

    struct connections *all = &server->connections;
    opened->surplus = all->count - all->surplus >= server->config.max_connections;
    all->surplus += opened->surplus;
    all->count++;
    LIST_INSERT_HEAD(&all->open, opened, link);
    /* Clients open connections ahead of need: silence is no fault, but it gets the shorter time. */
    connection_await(opened, AWAITING_REQUEST);
    opened->awaiting = AWAITING_NEXT_REQUEST;
    return opened;
}

void connection_notify(void *context, struct MHD_Connection *handle, void **slot,
                       enum MHD_ConnectionNotificationCode event) {
    struct server *server = context;
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *slot = open_connection(server, handle);
        return;
    }
    /* At its limit the daemon stops accepting, and starts again only in a later run. */
    server->http.again = true;
    struct connection *closed = *slot;
    if (!closed)
        return;
    server->connections.count--;
    server->connections.surplus -= closed->surplus;
    LIST_REMOVE(closed, link);
    tls_release(closed->tls);
    free(closed);
}

void connection_await(struct connection *connection, enum awaiting what) {
    struct server *server = connection->server;
    uint64_t allowed = what == AWAITING_NEXT_REQUEST ? server->config.idle_timeout_ms
                                                     : server->config.client_timeout_ms;
    connection->awaiting = what;
    connection->since_ms = uv_now(&server->loop);
    connection->deadline_ms = connection->since_ms + (connection->surplus ? SURPLUS_MS : allowed);
}

void connection_allow(struct connection *connection, size_t bytes) {
    struct server *server = connection->server;
    connection->deadline_ms += bytes / LEAST_BYTES_PER_MS;
    /* Time earned by a fast start cannot be saved up for a stall. */
    uint64_t latest = uv_now(&server->loop) + server->config.client_timeout_ms;
    if (connection->deadline_ms > latest)
        connection->deadline_ms = latest;
}

bool connection_has_place(struct connection *connection) {
    struct connections *all = &connection->server->connections;
    if (connection->surplus &&
        all->count - all->surplus < connection->server->config.max_connections) {
        connection->surplus = false;
        all->surplus--;
    }
    return !connection->surplus;
}
