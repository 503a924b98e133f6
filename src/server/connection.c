#include "server/connection.h"
#include "base/error.h"
#include "server/peer.h"
#include "server/tuning.h"
#include <stdlib.h>
#include <sys/epoll.h>

/* The daemon then finds the socket ended, and cleans up as usual. */
static void shut(struct connection *connection, int status) {
    shutdown(connection->fd, SHUT_RDWR);
    connection->shut = true;
    connection->shut_status = status;
}

void connection_break_off(struct connection *connection, api_reply refusal) {
    char text[1024];
    size_t length = (size_t)snprintf(
        text, sizeof text,
        "HTTP/1.1 %d %s\r\nContent-Type: %s\r\nContent-Length: %zu\r\nConnection: "
        "close\r\n\r\n%.*s",
        refusal.status, MHD_get_reason_phrase_for((unsigned)refusal.status), refusal.content_type,
        refusal.length, (int)refusal.length, refusal.body ? refusal.body : "");
    /* An answer that has begun can only be cut short. */
    bool can_tell = length < sizeof text && connection->awaiting != AWAITING_READER;
    if (can_tell && connection->tls)
        tls_send_last(connection->handle, text, length);
    else if (can_tell)
        send(connection->fd, text, length, MSG_NOSIGNAL | MSG_DONTWAIT);
    free(refusal.body);
    shut(connection, refusal.status);
}

static void refuse_slow_client(struct connection *connection, uint64_t waited_ms) {
    struct connections *all = connection->all;
    struct excess excess = {LIMIT_CLIENT_TIMEOUT, waited_ms, all->config->client_timeout_ms, false};
    api_reply refusal = limit_refuse(all->refusals, excess);
    log_record record;
    log_begin(all->log, &record, LOG_INFO, "slow_client");
    log_text(&record, "client", connection->client);
    log_count(&record, "value", excess.value);
    log_count(&record, "limit", excess.most);
    log_text(&record, "setting", limit_setting(excess.limit));
    log_end(&record);
    connection_break_off(connection, refusal);
}

static void credit_reading(struct connection *connection) {
    uint64_t delivered = peer_received_bytes(connection->fd);
    connection_allow(connection, delivered - connection->delivered);
    connection->delivered = delivered;
}

/* libmicrohttpd takes a short read for all that there is, and so misses a close that came with it.
 * This loses nothing that was sent, and makes the socket report itself readable once more. */
static void show_departure(const struct connection *connection) {
    if (connection->departed)
        shutdown(connection->fd, SHUT_RD);
}

static void check_timeouts(uv_timer_t *timer) {
    struct connections *all = timer->data;
    uint64_t now = uv_now(timer->loop);
    struct connection *each;
    LIST_FOREACH(each, &all->open, link) {
        show_departure(each);
        if (each->awaiting == AWAITING_READER)
            credit_reading(each);
        if (each->shut || each->awaiting == AWAITING_WORKER || now < each->deadline_ms)
            continue;
        if (each->awaiting == AWAITING_NEXT_REQUEST || each->departed)
            shut(each, 0);
        else if (each->overflow)
            shut(each, MHD_HTTP_REQUEST_TIMEOUT);
        else
            refuse_slow_client(each, now - each->since_ms);
    }
}

/* Asks to be told once, of a departure or of `events`. */
static bool watch(struct connection *connection, int operation, uint32_t events) {
    struct epoll_event event = {EPOLLRDHUP | EPOLLONESHOT | events, {.ptr = connection}};
    return epoll_ctl(connection->all->epoll, operation, connection->fd, &event) == 0;
}

/* libmicrohttpd tries an unfinished handshake again and again, without waiting for the socket. */
static void suspend_handshakes(uv_prepare_t *handle) {
    struct connections *all = handle->data;
    for (struct connection *each; (each = LIST_FIRST(&all->handshakes));) {
        LIST_REMOVE(each, handshake_link);
        each->handshake = tls_is_negotiated(each->handle) ? HANDSHAKE_OVER : HANDSHAKE_SUSPENDED;
        if (each->handshake == HANDSHAKE_OVER)
            continue;
        watch(each, EPOLL_CTL_MOD, tls_wants_to_send(each->handle) ? EPOLLOUT : EPOLLIN);
        MHD_suspend_connection(each->handle);
    }
    uv_prepare_stop(handle);
}

static void follow_handshake(struct connection *connection) {
    struct connections *all = connection->all;
    connection->handshake = HANDSHAKE_RUNNING;
    LIST_INSERT_HEAD(&all->handshakes, connection, handshake_link);
    uv_prepare_start(&all->before_waiting, suspend_handshakes);
}

static void on_events(uv_poll_t *handle, int status, int kinds) {
    (void)status, (void)kinds;
    struct connections *all = handle->data;
    struct epoll_event events[EVENTS_PER_TURN];
    int count = epoll_wait(all->epoll, events, EVENTS_PER_TURN, 0);
    for (int i = 0; i < count; i++) {
        struct connection *connection = events[i].data.ptr;
        connection->departed = events[i].events & (EPOLLRDHUP | EPOLLHUP | EPOLLERR);
        show_departure(connection);
        if (!connection->departed)
            watch(connection, EPOLL_CTL_MOD, 0);
        if (connection->handshake == HANDSHAKE_SUSPENDED) {
            MHD_resume_connection(connection->handle);
            follow_handshake(connection);
        }
    }
    if (count > 0)
        pump_run(all->pump);
}

ts_code connections_start(struct connections *all, ts_error *error) {
    all->epoll = epoll_create1(EPOLL_CLOEXEC);
    if (all->epoll < 0 || uv_poll_init(all->loop, &all->events, all->epoll) != 0)
        return TS_FAIL(error, TS_ERR_IO, "cannot watch the clients' sockets");
    uv_poll_start(&all->events, UV_READABLE, on_events);
    uv_prepare_init(all->loop, &all->before_waiting);
    uv_timer_init(all->loop, &all->timeouts);
    all->events.data = all->before_waiting.data = all->timeouts.data = all;
    uv_timer_start(&all->timeouts, check_timeouts, TIMEOUT_CHECK_MS, TIMEOUT_CHECK_MS);
    return TS_OK;
}

void connections_stop(struct connections *all) {
    struct connection *each;
    LIST_FOREACH(each, &all->open, link) {
        if (each->handshake == HANDSHAKE_SUSPENDED)
            MHD_resume_connection(each->handle);
    }
}

static struct connection *open_connection(struct connections *all, struct MHD_Connection *handle) {
    int fd = MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
    struct connection *opened = malloc(sizeof *opened);
    if (opened)
        *opened = (struct connection){.all = all, .handle = handle, .fd = fd};
    if (!opened || !watch(opened, EPOLL_CTL_ADD, 0)) {
        free(opened);
        shutdown(fd, SHUT_RDWR);
        return NULL;
    }
    if (all->tls) {
        opened->tls = tls_present(all->tls, handle);
        follow_handshake(opened);
    }
    const void *client =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CLIENT_ADDRESS)->client_addr;
    address_format(client, opened->client);

    opened->overflow = true;
    all->overflow++;
    all->count++;
    LIST_INSERT_HEAD(&all->open, opened, link);
    /* Where memory is short before slots are, the daemon's own limit does not bound these. */
    if (connection_take_slot(opened).limit && all->overflow > OVERFLOW_CONNECTIONS)
        shut(opened, 0);
    /* Clients open connections ahead of need: silence is no fault, but it gets the shorter time. */
    connection_await(opened, AWAITING_REQUEST);
    opened->awaiting = AWAITING_NEXT_REQUEST;
    return opened;
}

void connection_notify(struct connections *all, struct MHD_Connection *handle, void **slot,
                       enum MHD_ConnectionNotificationCode event) {
    if (event == MHD_CONNECTION_NOTIFY_STARTED) {
        *slot = open_connection(all, handle);
        return;
    }
    /* At its limit the daemon stops accepting, and starts again only in a later run. */
    all->pump->again = true;
    struct connection *closed = *slot;
    if (!closed)
        return;
    all->count--;
    all->overflow -= closed->overflow;
    all->memory->off_heap -= closed->charge.bytes;
    memory_set(all->memory, &closed->charge, 0);
    LIST_REMOVE(closed, link);
    if (closed->handshake == HANDSHAKE_RUNNING)
        LIST_REMOVE(closed, handshake_link);
    /* Closing would not do: a lingerer may hold a copy of the descriptor. */
    watch(closed, EPOLL_CTL_DEL, 0);
    tls_release(closed->tls);
    free(closed);
}

void connection_await(struct connection *connection, enum awaiting what) {
    struct connections *all = connection->all;
    uint64_t allowed = what == AWAITING_NEXT_REQUEST ? all->config->idle_timeout_ms
                                                     : all->config->client_timeout_ms;
    connection->awaiting = what;
    connection->since_ms = uv_now(all->loop);
    connection->deadline_ms = connection->since_ms + (connection->overflow ? OVERFLOW_MS : allowed);
    if (what == AWAITING_NEXT_REQUEST)
        show_departure(connection);
}

void connection_allow(struct connection *connection, size_t bytes) {
    struct connections *all = connection->all;
    if (connection->overflow)
        return;
    connection->deadline_ms += bytes / LEAST_BYTES_PER_MS;
    /* Time earned by a fast start cannot be saved up for a stall. */
    uint64_t latest = uv_now(all->loop) + all->config->client_timeout_ms;
    if (connection->deadline_ms > latest)
        connection->deadline_ms = latest;
}

struct excess connection_take_slot(struct connection *connection) {
    struct connections *all = connection->all;
    if (!connection->overflow)
        return (struct excess){0};
    if (all->count - all->overflow >= all->config->max_connections)
        return (struct excess){LIMIT_CONNECTIONS, all->count, all->config->max_connections, false};
    struct excess excess = memory_take(all->memory, &connection->charge, CONNECTION_SLOT_BYTES, 0);
    if (!excess.limit) {
        all->memory->off_heap += CONNECTION_SLOT_BYTES;
        connection->overflow = false;
        all->overflow--;
    }
    return excess;
}
