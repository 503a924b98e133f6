/* A request as the pool runs it. */
#ifndef SERVER_JOB_H
#define SERVER_JOB_H

#include "server/batch.h"
#include "server/pool.h"
#include "server/snapshot.h"

struct job {
    pool_task task; /* first, so that the pool's pointer is the job's */
    struct snapshot *snapshot;
    api_handler *handler;
    bool is_batch;     /* then `handler` answers each item */
    bool must_inflate; /* then the job only inflates the body, which is its reply */
    uint64_t max_body_bytes;
    api_call call; /* without workspace and budget */
    struct refusals *refusals;
    struct charge body, answer; /* the second counts `reply`, or a batch's items until then */

    /* Set by the pool's threads. */
    uint64_t started_ns; /* 0 if it never ran */
    api_reply reply;     /* status 0 if it was cancelled before there was one */
    struct batch batch;
};

pool_steps job_steps(void (*notify)(void *context), void *context);
/* When the time is up for the step that this thread is running for the job. Any thread. */
uint64_t job_deadline_ns(const struct job *job, unsigned thread);

#endif
