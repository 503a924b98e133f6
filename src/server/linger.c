#include "server/linger.h"
#include "server/tuning.h"
#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static void on_closed(uv_handle_t *handle) {
    struct lingerer *self = handle->data;
    if (--self->open_handles == 0)
        close(self->fd);
}

static void let_go(struct lingerer *self) {
    uv_close((uv_handle_t *)&self->readable, on_closed);
    uv_close((uv_handle_t *)&self->patience, on_closed);
}

static void on_patience_ended(uv_timer_t *timer) {
    let_go(timer->data);
}

static void on_readable(uv_poll_t *handle, int status, int events) {
    (void)events;
    struct lingerer *self = handle->data;
    char dropped[1 << 16];
    ssize_t length = status < 0 ? 0 : recv(self->fd, dropped, sizeof dropped, MSG_DONTWAIT);
    if (length == 0 || (length < 0 && errno != EAGAIN && errno != EINTR))
        let_go(self);
}

void linger(uv_loop_t *loop, struct lingerer lingerers[LINGERING_CONNECTIONS], int fd) {
    struct lingerer *self = lingerers;
    while (self->open_handles > 0)
        if (++self == lingerers + LINGERING_CONNECTIONS)
            return;
    self->fd = fcntl(fd, F_DUPFD_CLOEXEC, 0);
    if (self->fd < 0)
        return;
    if (uv_poll_init(loop, &self->readable, self->fd) != 0) {
        close(self->fd);
        return;
    }
    uv_timer_init(loop, &self->patience);
    self->readable.data = self->patience.data = self;
    self->open_handles = 2;
    uv_poll_start(&self->readable, UV_READABLE, on_readable);
    uv_timer_start(&self->patience, on_patience_ended, LINGER_MS, 0);
}
