#include "server/job.h"
#include "api/api.h"
#include <stdlib.h>
#include <string.h>

static size_t split(struct job *job) {
    api_call call = job->call;
    call.index = job->snapshot->index;
    if (!api_batch_split(&call, &job->batch, &job->reply))
        return 0;
    job->items = calloc(job->batch.count + 1, sizeof *job->items);
    if (!job->items) {
        job->batch.count = 0;
        job->reply = api_refuse_memory();
    } else if (job->batch.count == 0) {
        job->reply = api_batch_join(&call, job->items, 0);
    }
    return job->batch.count;
}

static size_t begin(pool_task *task, unsigned thread) {
    struct job *job = (struct job *)task;
    job->started_ns = api_now_ns();
    if (job->is_batch)
        return split(job);
    free(job->reply.body); /* of an interrupted first run */
    job->reply = snapshot_answer(job->snapshot, thread, job->handler, job->call);
    return 0;
}

static bool outgrown(struct job *job) {
    return atomic_load(&job->item_bytes) > job->call.limits->max_answer_bytes;
}

static void run_item(pool_task *task, size_t item, unsigned thread) {
    struct job *job = (struct job *)task;
    if (outgrown(job))
        return;
    api_call call = job->call;
    call.body = job->batch.bodies[item];
    job->items[item] = snapshot_answer(job->snapshot, thread, job->handler, call);
    atomic_fetch_add(&job->item_bytes, job->items[item].length);
}

static void join(pool_task *task, unsigned thread) {
    (void)thread;
    struct job *job = (struct job *)task;
    api_call call = job->call;
    call.index = job->snapshot->index;
    if (outgrown(job))
        job->reply =
            api_refuse_answer_size(atomic_load(&job->item_bytes), call.limits->max_answer_bytes);
    else
        job->reply = api_batch_join(&call, job->items, job->batch.count);
}

pool_steps job_steps(void (*notify)(void *context), void *context) {
    return (pool_steps){
        .begin = begin, .part = run_item, .join = join, .notify = notify, .context = context};
}

void job_clear(struct job *job) {
    for (size_t i = 0; i < job->batch.count; i++)
        free(job->items[i].body);
    free(job->items);
    free(job->batch.bodies);
    job->items = NULL;
    job->batch = (api_batch){0};
}

uint64_t job_guess_deadline_ns(const struct job *job) {
    static const char key[] = "\"timeout_ms\"";
    const api_call *call = &job->call;
    double milliseconds = API_DEFAULT_TIMEOUT_MS, most = (double)call->limits->max_timeout_ms;
    const char *found = memmem(call->body.bytes, call->body.length, key, strlen(key));
    if (found) {
        found += strlen(key);
        milliseconds = strtod(found + strspn(found, " \t\r\n:"), NULL);
    }
    if (!(milliseconds >= 0 && milliseconds < most))
        milliseconds = most;
    return call->arrival_ns + (uint64_t)(milliseconds * 1e6);
}
