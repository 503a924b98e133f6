/* A request as the pool runs it. */
#ifndef SERVER_JOB_H
#define SERVER_JOB_H

#include "server/pool.h"
#include "server/snapshot.h"

struct job {
    pool_task task; /* first, so that the pool's pointer is the job's */
    struct snapshot *snapshot;
    api_handler *handler;
    bool is_batch; /* then `handler` answers each item */
    api_call call; /* without index and workspace */

    /* Set by the pool's threads. */
    uint64_t started_ns; /* 0 if it never ran */
    api_reply reply;     /* status 0 if it was cancelled before there was one */
    api_batch batch;
    api_reply *items; /* one for each of the batch's bodies */
    _Atomic uint64_t item_bytes;
};

pool_steps job_steps(void (*notify)(void *context), void *context);
/* Frees the batch, but not the reply. */
void job_clear(struct job *job);
/* When the job's time is probably up. It looks for `timeout_ms` without parsing, so a node of that
 * name can mislead it: use it to order work, never to declare a timeout. */
uint64_t job_guess_deadline_ns(const struct job *job);

#endif
