#include "server/job.h"
#include "server/gzip.h"
#include <stdlib.h>

/* The reply, or in its place the refusal for a limit that was broken. */
static api_reply unless_refused(struct job *job, api_reply reply, struct excess excess) {
    if (!excess.limit)
        return reply;
    free(reply.body);
    return limit_refuse(job->refusals, excess);
}

static api_reply answer(struct job *job, unsigned thread, ts_text body) {
    api_call call = job->call;
    call.body = body;
    struct excess refused;
    api_reply reply =
        snapshot_answer(job->snapshot, thread, job->handler, call, &job->body, &refused);
    return unless_refused(job, reply, refused);
}

static void join(pool_task *task, unsigned thread) {
    (void)thread;
    struct job *job = (struct job *)task;
    api_reply reply = batch_join(&job->batch, &job->call);
    job->reply = unless_refused(job, reply, job->batch.refused);
}

static size_t split(struct job *job, unsigned thread) {
    struct batch *batch = &job->batch;
    if (!batch_split(batch, &job->call, job->snapshot->memory, &job->answer, &job->reply)) {
        job->reply = unless_refused(job, job->reply, batch->refused);
        return 0;
    }
    if (batch->items.count == 0)
        join(&job->task, thread);
    return batch->items.count;
}

static api_reply inflate_body(struct job *job) {
    struct excess refused;
    api_reply reply = gzip_inflate(&job->call, job->max_body_bytes, job->snapshot->memory,
                                   &job->answer, &refused);
    return unless_refused(job, reply, refused);
}

static size_t begin(pool_task *task, unsigned thread) {
    struct job *job = (struct job *)task;
    struct memory *memory = job->snapshot->memory;
    job->started_ns = api_now_ns();
    if (job->reply.status != 0) { /* of an interrupted first run */
        free(job->reply.body);
        job->reply = (api_reply){0};
        memory_set(memory, &job->answer, 0);
    }
    if (job->must_inflate) {
        job->reply = inflate_body(job);
        return 0;
    }
    if (job->is_batch)
        return split(job, thread);
    api_reply reply = answer(job, thread, job->call.body);
    job->reply =
        unless_refused(job, reply, memory_take(memory, &job->answer, reply.length, reply.length));
    return 0;
}

static void run_item(pool_task *task, size_t item, unsigned thread) {
    struct job *job = (struct job *)task;
    if (!atomic_load(&task->curtailed) &&
        !batch_keep(&job->batch, item, answer(job, thread, job->batch.items.bodies[item])))
        atomic_store(&task->curtailed, true);
}

pool_steps job_steps(void (*notify)(void *context), void *context) {
    return (pool_steps){
        .begin = begin, .part = run_item, .join = join, .notify = notify, .context = context};
}

uint64_t job_deadline_ns(const struct job *job, unsigned thread) {
    uint64_t told = atomic_load(&job->snapshot->thread_data[thread].deadline_ns);
    return told ? told : job->call.arrival_ns + job->call.limits->max_timeout_ms * 1000000;
}
