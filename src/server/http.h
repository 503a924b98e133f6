/* Opening the port, and joining libmicrohttpd to the server's callbacks. */
#ifndef SERVER_HTTP_H
#define SERVER_HTTP_H

#include "server/state.h"

ts_code http_start(struct server *server, ts_error *error);
/* After the loop's handles are closed. No request may be with the pool. */
void http_stop(struct server *server);

#endif
