/* The HTTP daemon. */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include "server/config.h"

/* Serves until SIGTERM or SIGINT, and returns the exit status. Call it once, before there are other
 * threads. If work that cannot be interrupted is still running then, it ends the process itself. */
int server_run(const server_config *config);

#endif
