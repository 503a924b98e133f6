/* One loaded graph with the workspaces that belong to it. A request holds the snapshot it began
 * with, so a reload replaces the whole and disturbs nothing. References are counted on the loop. */
#ifndef SERVER_SNAPSHOT_H
#define SERVER_SNAPSHOT_H

#include "server/account.h"

/* What one of the pool's threads has on this graph. */
struct thread_data {
    struct idle_workspace idle; /* the workspace is made on first use */
    struct account account; /* for the workspace, the running call, and tables left on the index */
    _Atomic uint64_t deadline_ns; /* of the running call, or 0 */
};

struct snapshot {
    ts_index *index;
    struct memory *memory;
    uint64_t mapped_bytes;
    int lease;            /* see lease.h */
    char fingerprint[17]; /* the answers' `graph` */
    size_t references;
    unsigned threads;
    struct thread_data thread_data[];
};

/* Takes over `index` and `lease`, on failure too. Has one reference. */
struct snapshot *snapshot_new(ts_index *index, int lease, uint64_t mapped_bytes,
                              struct memory *memory, unsigned threads);
/* Accepts NULL. */
void snapshot_release(struct snapshot *snapshot);
/* On the pool's thread of that number: runs `handler` with the thread's workspace,
 * for a request that already holds `body`. Where it sets `*refused`, the reply is empty. */
api_reply snapshot_answer(struct snapshot *snapshot, unsigned thread, api_handler *handler,
                          api_call call, const struct charge *body, struct excess *refused);
/* Frees the last thread's workspace. */
void snapshot_rest_spare(struct snapshot *snapshot);

#endif
