/* libmicrohttpd, driven from the libuv loop. */
#ifndef SERVER_PUMP_H
#define SERVER_PUMP_H

#include <microhttpd.h>
#include <stdbool.h>
#include <uv.h>

struct pump {
    struct MHD_Daemon *daemon;
    uv_poll_t events;
    uv_idle_t unfinished;
    bool again; /* set it when there is work that the daemon's own timeout does not show */
};

/* Runs `daemon` whenever it has something to do. False if its sockets cannot be watched. */
bool pump_start(struct pump *pump, uv_loop_t *loop);
/* Lets the daemon do what it can. Not from inside one of its callbacks. */
void pump_run(struct pump *pump);

#endif
