/* One loaded graph with the workspaces that belong to it. A request holds the snapshot it began
 * with, so a reload replaces the whole and disturbs nothing. References are counted on the loop. */
#ifndef SERVER_SNAPSHOT_H
#define SERVER_SNAPSHOT_H

#include "api/api.h"

struct snapshot {
    ts_index *index;
    int lease;            /* see lease.h */
    char fingerprint[17]; /* the answers' `graph` */
    size_t references;
    unsigned threads;
    ts_workspace *workspaces[]; /* one for each of the pool's threads, made on first use */
};

/* Takes over `index` and `lease`, on failure too. Has one reference. */
struct snapshot *snapshot_new(ts_index *index, int lease, unsigned threads);
/* Accepts NULL. */
void snapshot_release(struct snapshot *snapshot);
/* On the pool's thread of that number: runs `handler` with the index and the thread's workspace. */
api_reply snapshot_answer(struct snapshot *snapshot, unsigned thread, api_handler *handler,
                          api_call call);
/* Frees the last thread's workspace. That thread must be idle. */
void snapshot_rest_spare(struct snapshot *snapshot);

#endif
