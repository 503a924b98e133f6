#include "server/pump.h"
#include "server/tuning.h"

static void on_unfinished(uv_idle_t *handle) {
    pump_run(handle->data);
}

static void on_events(uv_poll_t *handle, int status, int events) {
    (void)status, (void)events;
    pump_run(handle->data);
}

void pump_run(struct pump *pump) {
    for (int run = 0; run < RUNS_PER_PUMP; run++) {
        pump->again = false;
        MHD_run(pump->daemon);
        /* The daemon has no timeouts of its own here, so any it reports means "at once". */
        MHD_UNSIGNED_LONG_LONG timeout;
        if (!pump->again && MHD_get_timeout(pump->daemon, &timeout) == MHD_NO) {
            uv_idle_stop(&pump->unfinished);
            return;
        }
    }
    uv_idle_start(&pump->unfinished, on_unfinished);
}

bool pump_start(struct pump *pump, uv_loop_t *loop) {
    int events = MHD_get_daemon_info(pump->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    if (uv_poll_init(loop, &pump->events, events) != 0)
        return false;
    uv_idle_init(loop, &pump->unfinished);
    pump->events.data = pump->unfinished.data = pump;
    uv_poll_start(&pump->events, UV_READABLE, on_events);
    return true;
}
