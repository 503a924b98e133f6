/* Closing a socket with unread data sends a reset, and a client that is still sending its body then
 * never sees why it was refused. So the rest is read and dropped, for a few seconds at most. */
#ifndef SERVER_LINGER_H
#define SERVER_LINGER_H

#include "server/tuning.h"
#include <stdbool.h>
#include <uv.h>

/* A zeroed one is free. */
struct lingerer {
    uv_poll_t readable;
    uv_timer_t patience;
    int fd;
    unsigned open_handles;
};

/* Keeps the socket open through a copy of `fd`, if one of the lingerers is free. */
void linger(uv_loop_t *loop, struct lingerer lingerers[LINGERING_CONNECTIONS], int fd);

#endif
