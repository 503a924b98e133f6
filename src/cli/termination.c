#include "cli/termination.h"
#include <pthread.h>
#include <signal.h>
#include <unistd.h>

enum {
    SIGNALLED_STATUS = 128, /* plus the signal's number, as shells have it */
};

static sigset_t watched;
static pthread_mutex_t deferring = PTHREAD_MUTEX_INITIALIZER;

static void *await_signal(void *unused) {
    (void)unused;
    int received;
    sigwait(&watched, &received);
    pthread_mutex_lock(&deferring);
    /* A shell stops its loop only if the command dies of the signal. Process 1 survives this. */
    if (received != SIGTERM) {
        sigemptyset(&watched);
        sigaddset(&watched, received);
        pthread_sigmask(SIG_UNBLOCK, &watched, NULL);
        raise(received);
    }
    _exit(SIGNALLED_STATUS + received);
}

void termination_watch(void) {
    static const int signals[] = {SIGHUP, SIGINT, SIGTERM};
    sigemptyset(&watched);
    for (size_t i = 0; i < sizeof signals / sizeof *signals; i++) {
        struct sigaction action;
        if (sigaction(signals[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&watched, signals[i]);
    }
    sigset_t before;
    pthread_sigmask(SIG_BLOCK, &watched, &before);
    pthread_t thread;
    if (pthread_create(&thread, NULL, await_signal, NULL) == 0)
        pthread_detach(thread);
    else
        pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void termination_defer(void) {
    pthread_mutex_lock(&deferring);
}

void termination_allow(void) {
    pthread_mutex_unlock(&deferring);
}
