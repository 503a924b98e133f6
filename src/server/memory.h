/* The ledger of all the memory that requests cause, under two limits.
 *
 * max-memory-bytes is for the whole process. Less a margin and what the program and the index hold,
 * it leaves the `room` from which everything else is taken before it is allocated. Bodies and
 * answers are `buffered` as well, and count against max-buffered-bytes too. */
#ifndef SERVER_MEMORY_H
#define SERVER_MEMORY_H

#include "server/limit.h"
#include <pthread.h>
#include <sys/queue.h>

/* One part of one request. A zeroed one is empty. The ledger's lock guards the counts. */
struct charge {
    uint64_t bytes, buffered;
    uint64_t tables; /* of `bytes`, what is known to stay with the index */
    /* What the request holds besides, or NULL. Its buffers are about to make way for this one's. */
    const struct charge *besides;
};

/* Where a thread leaves its workspace between requests, for the ledger to free if it runs short. */
struct idle_workspace {
    LIST_ENTRY(idle_workspace) link;
    ts_workspace *workspace; /* NULL: there is none, and this is in no list */
    struct charge *charge;   /* that pays for it */
};

struct memory_use {
    uint64_t room, held;
    uint64_t most_buffered, buffered;
};

struct memory {
    uint64_t limit; /* 0: there is none */
    uint64_t margin, program_bytes, chosen_buffered;

    /* The loop thread's, for memory_measure. */
    uint64_t off_heap; /* of the indexes and of `held`, what malloc does not know about */
    unsigned indexes;
    bool loading;

    pthread_mutex_t lock;
    struct memory_use use;
    uint64_t second_index; /* the part of the room that a reload has for now */
    uint64_t tables;       /* of all charges */
    uint64_t untrimmed;    /* given back, and perhaps still resident */

    pthread_mutex_t parked_lock; /* taken before the other */
    LIST_HEAD(, idle_workspace) parked;
};

/* The two settings, of which either may be 0. Before there are other threads. */
void memory_init(struct memory *memory, uint64_t max_memory_bytes, uint64_t max_buffered_bytes);
/* On the loop thread: returns free pages to the kernel, and works out the room anew. */
void memory_measure(struct memory *memory);

/* The rest is for any thread. */

/* Adds `bytes` to a charge, and `buffered` to its buffers, unless that breaks a limit. */
struct excess memory_take(struct memory *memory, struct charge *charge, uint64_t bytes,
                          uint64_t buffered);
void memory_give_back(struct memory *memory, struct charge *charge, uint64_t bytes);
/* Makes a charge one buffer of this size, whatever the limits. 0 empties it. */
void memory_set(struct memory *memory, struct charge *charge, uint64_t buffered);
/* The limit that a buffer of this size would break on an idle server. */
struct excess memory_judge(struct memory *memory, uint64_t buffered);
/* False if not even the smallest request would fit on an idle server. */
bool memory_can_serve(struct memory *memory);
struct memory_use memory_describe(struct memory *memory);

/* Between calls. What its charge still holds then is the tables that it left on the index. */
void memory_free_workspace(struct memory *memory, struct charge *charge, ts_workspace *workspace);
void memory_park(struct memory *memory, struct idle_workspace *idle, ts_workspace *workspace);
/* NULL if the workspace was freed meanwhile. */
ts_workspace *memory_unpark(struct memory *memory, struct idle_workspace *idle);

/* Keeps requests out of `bytes` of the room, until memory_measure finds the load over. */
void memory_set_aside(struct memory *memory, uint64_t bytes);
/* False while requests still hold some of what was set aside. Tells how much they leave. */
bool memory_vacate(struct memory *memory, uint64_t *unheld);

#endif
