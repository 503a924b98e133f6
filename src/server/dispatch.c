#include "server/dispatch.h"
#include "base/error.h"
#include "server/accept.h"
#include "server/tuning.h"
#include "server/watchdog.h"
#include <stdlib.h>
#include <string.h>

/* A queue of long requests can outlast their deadlines, and then each would be begun only to time
 * out. So one that has waited long, and half of its time, is refused while a retry is of use. */
static bool has_waited_too_long(const struct request *request, uint64_t now) {
    return (now - request->queued_ns) / 1000000 >= request->server->config.max_queue_ms &&
           now >= request->opened_ns + (request->deadline_ns - request->opened_ns) / 2;
}

static void look_at(struct request *request, uint64_t now) {
    struct pool *pool = request->server->dispatch.pool;
    if (request->connection->departed) {
        request->abandoned_ns = now;
        pool_cancel(pool, &request->job.task);
        return;
    }
    if (!request->deadline_ns)
        request->deadline_ns = api_peek_deadline_ns(&request->job.call);
    if (now < request->deadline_ns || request->job.is_batch)
        request->shed |=
            has_waited_too_long(request, now) && pool_withdraw(pool, &request->job.task);
    else /* Only a worker reads the real deadline, so an overdue request is taken to one. */
        pool_hurry(pool, &request->job.task);
}

static void rest(struct server *server) {
    uv_timer_stop(&server->dispatch.ticks);
    snapshot_rest_spare(server->snapshot);
    memory_measure(&server->memory);
}

static void on_tick(uv_timer_t *timer) {
    struct server *server = timer->loop->data;
    struct dispatch *dispatch = &server->dispatch;
    if (++dispatch->ticks_ever % WATCHDOG_TICKS == 0)
        watchdog_check(server);
    if (LIST_EMPTY(&dispatch->running)) {
        if (++dispatch->idle_ticks >= REST_TICKS)
            rest(server);
        return;
    }
    uint64_t now = api_now_ns();
    struct request *each;
    LIST_FOREACH(each, &dispatch->running, link) {
        if (now >= each->next_look_ns && !each->abandoned_ns) {
            each->next_look_ns = now + LOOK_NS;
            look_at(each, now);
        }
    }
    pool_tick(dispatch->pool);
}

static api_reply outcome(struct request *request) {
    api_reply reply = request->job.reply;
    bool cut_short = reply.problem == API_TIMEOUT && request->server->stage == STAGE_CANCELLING;
    if (!request->abandoned_ns && !request->shed && reply.status != 0 && !cut_short)
        return reply;
    free(reply.body);
    if (request->shed)
        return request_refuse(request,
                              (struct excess){LIMIT_QUEUE_TIME,
                                              (api_now_ns() - request->queued_ns) / 1000000,
                                              request->server->config.max_queue_ms, false});
    if (!request->abandoned_ns)
        return request_refuse_not_ready(request);
    return api_refuse(API_TIMEOUT, "The work was stopped because the connection was closed. Keep "
                                   "both of its directions open until the answer has come.");
}

/* Queues the job for the body as it is now. Status 0, or the refusal. */
static api_reply submit(struct request *request) {
    struct server *server = request->server;
    struct job *job = &request->job;
    if (server->stage == STAGE_CANCELLING)
        return request_refuse_not_ready(request);
    bool large =
        request->route->traits & ROUTE_LARGE || request->length > server->config.small_body_bytes;
    /* Until a body is inflated, nobody knows its size or its deadline. */
    job->task = (pool_task){.size_class = large && !job->must_inflate ? POOL_LARGE : POOL_SMALL};
    job->call.body = (ts_text){request->body ? request->body : "", request->length};
    request->deadline_ns = 0;
    request->queued_ns = api_now_ns();
    request->next_look_ns = request->queued_ns + LOOK_NS;
    job->started_ns = 0;
    if (pool_submit(server->dispatch.pool, &job->task))
        return (api_reply){0};
    uint64_t most = server->config.queue;
    return request_refuse(request, (struct excess){LIMIT_QUEUE, most + 1, most, false});
}

static api_reply submit_inflated(struct request *request, api_reply inflated) {
    request_take_body(request, inflated.body, inflated.length);
    request->job.must_inflate = false;
    request->job.reply = (api_reply){0};
    return submit(request);
}

static void finish(struct request *request) {
    struct server *server = request->server;
    struct job *job = &request->job;
    api_reply reply = outcome(request);
    if (job->must_inflate && reply.problem == API_NO_PROBLEM) {
        reply = submit_inflated(request, reply);
        if (reply.status == 0)
            return;
    }
    if (job->started_ns)
        metrics_count_wait(&server->metrics, job->started_ns - request->queued_ns);
    for (size_t i = 0; job->batch.replies && i < job->batch.items.count; i++)
        metrics_count_reply(&server->metrics, &job->batch.replies[i]);
    batch_free(&job->batch);
    request_take_answer(request, reply);
    snapshot_release(job->snapshot);
    LIST_REMOVE(request, link);
    MHD_resume_connection(request->handle);
}

static void on_ended(uv_async_t *handle) {
    struct server *server = handle->loop->data;
    for (pool_task *task = pool_collect(server->dispatch.pool), *next; task; task = next) {
        next = task->next;
        finish((struct request *)task);
    }
    /* Resuming wakes nobody. */
    pump_run(&server->pump);
}

static void notify(void *ended) {
    uv_async_send(ended);
}

ts_code dispatch_start(struct server *server, ts_error *error) {
    struct dispatch *dispatch = &server->dispatch;
    uv_timer_init(&server->loop, &dispatch->ticks);
    if (uv_async_init(&server->loop, &dispatch->ended, on_ended) == 0)
        dispatch->pool = pool_new((unsigned)server->config.workers, server->config.queue,
                                  job_steps(notify, &dispatch->ended));
    if (!dispatch->pool)
        return TS_FAIL(error, TS_ERR_MEMORY, "cannot start %u workers; lower --workers",
                       (unsigned)server->config.workers);
    return TS_OK;
}

static void describe_job(struct request *request) {
    struct server *server = request->server;
    struct job *job = &request->job;
    job->snapshot = server->snapshot;
    job->handler = request->route->handler;
    job->is_batch = request->route->traits & ROUTE_BATCH;
    job->must_inflate = request->gzipped && request->length > 0;
    job->max_body_bytes = server->config.max_body_bytes;
    job->refusals = &server->metrics.refusals;
    job->answer.besides = &job->body;
    const char *accept =
        MHD_lookup_connection_value(request->handle, MHD_HEADER_KIND, MHD_HTTP_HEADER_ACCEPT);
    api_form form = job->is_batch ? API_AS_JSON : accept_form(accept);
    job->call = (api_call){.index = job->snapshot->index,
                           .limits = &server->config.limits,
                           .query = {request->query, strlen(request->query)},
                           .arrival_ns = request->opened_ns,
                           .cancelled = &job->task.interrupted,
                           .form = form,
                           .summary_bytes = form == API_AS_CSV ? SUMMARY_BYTES : 0};
}

bool dispatch_request(struct request *request) {
    struct server *server = request->server;
    struct dispatch *dispatch = &server->dispatch;
    describe_job(request);
    api_reply refusal = submit(request);
    if (refusal.status != 0) {
        request_take_answer(request, refusal);
        return false;
    }
    server->snapshot->references++;
    LIST_INSERT_HEAD(&dispatch->running, request, link);
    connection_await(request->connection, AWAITING_WORKER);
    MHD_suspend_connection(request->handle);
    dispatch->idle_ticks = 0;
    if (!uv_is_active((uv_handle_t *)&dispatch->ticks))
        uv_timer_start(&dispatch->ticks, on_tick, TICK_MS, TICK_MS);
    return true;
}

void dispatch_cancel_all(struct server *server) {
    struct request *each;
    LIST_FOREACH(each, &server->dispatch.running, link) {
        pool_cancel(server->dispatch.pool, &each->job.task);
    }
}
