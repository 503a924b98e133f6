/* Open connections and their deadlines. libmicrohttpd's own timeout measures only silence, which a
 * client that sends a byte now and then never breaks. */
#ifndef SERVER_CONNECTION_H
#define SERVER_CONNECTION_H

#include "server/address.h"
#include "server/memory.h"
#include "server/pump.h"
#include "server/tls.h"

enum awaiting {
    AWAITING_NEXT_REQUEST,
    AWAITING_REQUEST,
    AWAITING_WORKER,
    AWAITING_READER,
};

struct connection {
    LIST_ENTRY(connection) link, handshake_link;
    struct connections *all;
    struct MHD_Connection *handle;
    int fd;
    void *request;            /* the open one, or NULL */
    struct tls_identity *tls; /* NULL without TLS */
    char client[ADDRESS_TEXT];
    enum awaiting awaiting;
    uint64_t since_ms, deadline_ms; /* by the loop's clock */
    uint64_t delivered;             /* bytes that the client had received at the last check */
    bool overflow;                  /* it has no slot: see connection_take_slot */
    struct charge charge;
    bool departed; /* the client has closed it, or only its sending half */
    enum {
        HANDSHAKE_OVER, /* or not needed */
        HANDSHAKE_RUNNING,
        HANDSHAKE_SUSPENDED,
    } handshake;
    bool shut;       /* by the server, while a request may have been open */
    int shut_status; /* what that request is logged as; 0 if the client was idle or gone */
};

/* Fill in the pointers, and zero the rest. */
struct connections {
    uv_loop_t *loop;
    const server_config *config;
    struct logger *log;
    struct memory *memory;
    struct refusals *refusals;
    struct pump *pump;
    struct tls_identity *tls; /* for new connections; NULL without TLS */

    LIST_HEAD(, connection) open, handshakes; /* the second has those in HANDSHAKE_RUNNING */
    size_t count, overflow;
    uv_timer_t timeouts;
    int epoll; /* for what libmicrohttpd misses: departures, and the sockets that it has let go */
    uv_poll_t events;
    uv_prepare_t before_waiting;
};

ts_code connections_start(struct connections *all, ts_error *error);
/* Before libmicrohttpd stops, and after the loop's handles are closed. */
void connections_stop(struct connections *all);
/* libmicrohttpd has opened or closed one. */
void connection_notify(struct connections *all, struct MHD_Connection *handle, void **connection,
                       enum MHD_ConnectionNotificationCode event);

/* Sets the deadline for what comes next. */
void connection_await(struct connection *connection, enum awaiting what);
/* Gives the client more time for `bytes` that it has sent or read. */
void connection_allow(struct connection *connection, size_t bytes);
/* Answers in the middle of a request, where libmicrohttpd takes no response, and shuts the socket.
 * Takes over the refusal. */
void connection_break_off(struct connection *connection, api_reply refusal);
/* A slot takes memory and one of max-connections. A connection that got none may try again. */
struct excess connection_take_slot(struct connection *connection);

#endif
