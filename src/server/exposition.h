/* The server's state as Prometheus text. No label comes from a request. */
#ifndef SERVER_EXPOSITION_H
#define SERVER_EXPOSITION_H

#include "server/state.h"

api_reply exposition_write(struct server *server);

#endif
