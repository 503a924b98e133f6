/* Loads the graph on a thread of its own. The functions are the loop thread's. */
#ifndef SERVER_LOADER_H
#define SERVER_LOADER_H

#include "server/config.h"
#include "server/snapshot.h"
#include <pthread.h>
#include <uv.h>

enum {
    LOADER_PHASE_BYTES = 128,
};

struct loader {
    const server_config *config;
    struct logger *log;
    struct memory *memory;
    uv_async_t *done; /* sent when loader_finish will not have to wait */
    bool running, is_reload;

    pthread_t thread;
    pthread_mutex_t lock; /* guards `phase` */
    char phase[LOADER_PHASE_BYTES];
    uint64_t started_ns;
    ts_index *index;
    int lease; /* on the index's file */
    uint64_t mapped_bytes;
    /* What the first load filled, and what more it only allocated. A reload is expected to match.
     */
    uint64_t filled_bytes, unfilled_bytes;
    ts_error error;
};

ts_code loader_start(struct loader *loader, ts_error *error);
/* What the running load is doing now. */
void loader_phase(struct loader *loader, char phase[LOADER_PHASE_BYTES]);
/* What was loaded, with one reference, or NULL with `error` set. */
struct snapshot *loader_finish(struct loader *loader, ts_error *error);

#endif
