/* libmicrohttpd, driven from the libuv loop. */
#ifndef SERVER_HTTP_H
#define SERVER_HTTP_H

#include "server/address.h"
#include "server/tls.h"
#include <uv.h>

struct http {
    struct MHD_Daemon *daemon;
    uv_poll_t events;
    uv_idle_t unfinished;
    bool again; /* set it when there is work that the daemon's own timeout does not show */
    struct tls_identity *tls; /* for new connections; NULL without TLS */
    char url[ADDRESS_TEXT + 8];
    char complaint[256]; /* the daemon's last */
};

struct server;

ts_code http_start(struct server *server, ts_error *error);
/* Lets the daemon do what it can. Not from inside one of its callbacks. */
void http_pump(struct server *server);
/* After the loop's handles are closed. No connection may be suspended. */
void http_stop(struct server *server);

#endif
