#include "server/watchdog.h"
#include "server/request.h"
#include "server/tuning.h"

/* Since the deadline, or since the client left. It is never more than the step's age: a request may
 * have spent its time in the queue, and ticks stand still while the whole process does. */
static uint64_t overrun_ms(const struct request *request, unsigned thread, unsigned age) {
    uint64_t due = job_deadline_ns(&request->job, thread), now = api_now_ns();
    if (request->abandoned_ns && request->abandoned_ns < due)
        due = request->abandoned_ns;
    uint64_t late_ms = now > due ? (now - due) / 1000000 : 0, age_ms = (uint64_t)age * TICK_MS;
    return late_ms < age_ms ? late_ms : age_ms;
}

static void give_up(struct request *request, unsigned thread, uint64_t late_ms) {
    request->overdue = true;
    request->server->metrics.overdue_requests++;
    log_record record;
    log_begin(request->server->log, &record, LOG_ERROR, "worker_overdue");
    log_text(&record, "request_id", request->id);
    log_text(&record, "path", request->path);
    log_count(&record, "worker", thread);
    log_count(&record, "overrun_ms", late_ms);
    log_end(&record);
    if (!request->abandoned_ns)
        connection_break_off(
            request->connection,
            api_refuse(API_TIMEOUT,
                       "The work did not stop at its deadline. The server's log has more."));
}

void watchdog_check(struct server *server) {
    struct dispatch *dispatch = &server->dispatch;
    uint64_t most_ms = server->config.max_overrun_ms;
    dispatch->overdue = 0;
    dispatch->hung = false;
    for (unsigned thread = 0; thread <= server->config.workers; thread++) {
        pool_step step = pool_running(dispatch->pool, thread);
        struct request *request = (struct request *)step.task;
        uint64_t late_ms = request ? overrun_ms(request, thread, step.age) : 0;
        if (!request || late_ms < most_ms)
            continue;
        dispatch->overdue++;
        dispatch->hung |= late_ms >= HUNG_OVERRUNS * most_ms;
        if (!request->overdue)
            give_up(request, thread, late_ms);
    }
}
