#include "cli/progress.h"
#include "api/api.h"
#include <pthread.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

enum {
    LINE_WIDTH = 60, /* fits any terminal, where a carriage return would not undo a wrap */
};

static struct {
    pthread_mutex_t lock;
    pthread_cond_t hidden;
    pthread_t clock; /* runs while the line is shown */
    bool shown;
    uint64_t started_ns;
    char phase[LINE_WIDTH];
} line = {.lock = PTHREAD_MUTEX_INITIALIZER, .hidden = PTHREAD_COND_INITIALIZER};

static void draw(void) {
    char text[2 * LINE_WIDTH];
    unsigned seconds = (unsigned)((api_now_ns() - line.started_ns) / 1000000000);
    snprintf(text, sizeof text, "transshipd: %s (%u s)", line.phase, seconds);
    fprintf(stderr, "\r%-*.*s", LINE_WIDTH, LINE_WIDTH, text);
}

static void *redraw_each_second(void *unused) {
    pthread_mutex_lock(&line.lock);
    while (line.shown) {
        struct timespec due;
        clock_gettime(CLOCK_REALTIME, &due);
        due.tv_sec++;
        if (pthread_cond_timedwait(&line.hidden, &line.lock, &due) != 0)
            draw();
    }
    pthread_mutex_unlock(&line.lock);
    return unused;
}

void progress_show(void *unused, const char *phase) {
    (void)unused;
    if (!isatty(STDERR_FILENO))
        return;
    pthread_mutex_lock(&line.lock);
    snprintf(line.phase, sizeof line.phase, "%s", phase);
    line.started_ns = line.started_ns ? line.started_ns : api_now_ns();
    line.shown = line.shown || pthread_create(&line.clock, NULL, redraw_each_second, NULL) == 0;
    if (line.shown)
        draw();
    pthread_mutex_unlock(&line.lock);
}

void progress_hide(void) {
    pthread_mutex_lock(&line.lock);
    bool was_shown = line.shown;
    line.shown = false;
    pthread_cond_signal(&line.hidden);
    pthread_mutex_unlock(&line.lock);
    if (!was_shown)
        return;
    pthread_join(line.clock, NULL);
    fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
}
