#include "api/task.h"

#include "api/deadline.h"
#include "base/decimal.h"
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    FIRST_ITEMS = 32,
    GRACE_NS = 30000000,
    POINTER_STEPS = 3, /* no request has a field deeper than this */
};

api_task api_task_on_graph(const api_call *call, const ts_graph *graph) {
    api_task task = {.call = call, .graph = graph};
    api_set_timeout(&task, (double)call->limits->max_timeout_ms);
    return task;
}

api_task api_task_begin(const api_call *call) {
    return api_task_on_graph(call, ts_index_graph(call->index));
}

void api_set_timeout(api_task *task, double timeout_ms) {
    task->deadline_ns = api_deadline_ns(task->call, timeout_ms);
    if (task->call->due_ns)
        atomic_store(task->call->due_ns, task->deadline_ns);
}

uint64_t api_writing_deadline(const api_task *task) {
    return task->deadline_ns < UINT64_MAX ? task->deadline_ns + GRACE_NS : 0;
}

static bool is_cancelled(const api_task *task) {
    const atomic_bool *flag = task->call->cancelled;
    return flag && atomic_load_explicit(flag, memory_order_relaxed);
}

static bool is_over(void *context) {
    const api_task *task = context;
    return is_cancelled(task) || (!task->untimed && api_now_ns() >= task->deadline_ns);
}

ts_stop api_task_stop(api_task *task) {
    return (ts_stop){is_over, task};
}

static bool fail_stopped(api_task *task) {
    if (is_cancelled(task))
        return api_fail_with(task, api_refuse_cancelled());
    uint64_t allowed_ms = (task->deadline_ns - task->call->arrival_ns) / 1000000;
    bool capped = allowed_ms >= task->call->limits->max_timeout_ms;
    api_writer writer = api_problem_begin(
        API_TIMEOUT, capped ? "There was no answer within the longest time the server allows. "
                              "Ask for less, or raise --max-timeout-ms."
                            : "There was no answer within timeout_ms, which includes queueing. "
                              "Raise it, or ask for less.");
    api_member_count(&writer, "limit", allowed_ms);
    if (capped)
        api_member_string(&writer, "setting", "max-timeout-ms");
    return api_fail_with(task, api_problem_end(&writer, API_TIMEOUT));
}

api_reply api_task_end(api_task *task, api_writer *writer) {
    ts_arena_free(&task->arena);
    if (writer->late)
        fail_stopped(task);
    if (!task->refused)
        return api_finish(writer);
    free(writer->bytes);
    return task->refusal;
}

bool api_proceed(api_task *task) {
    return !task->refused && (!is_over(task) || fail_stopped(task));
}

void *api_grow(api_task *task, const void *old, size_t count, size_t capacity, size_t size) {
    uint64_t limit = task->call->limits->max_parsed_bytes;
    task->parsed_bytes += capacity * size;
    if (task->parsed_bytes > limit) {
        api_fail_with(task, api_refuse_limit(API_TOO_LARGE, "Bytes of the parsed body, at least",
                                             task->parsed_bytes, limit, "max-parsed-bytes"));
        return NULL;
    }
    void *items = ts_arena_copy(&task->arena, old, count, capacity, size);
    if (!items)
        api_fail_with(task, api_refuse_memory());
    return items;
}

void *api_room(api_task *task, void *items, size_t count, size_t *capacity, size_t size) {
    if (count < *capacity)
        return items;
    *capacity = count ? 2 * count : FIRST_ITEMS;
    return api_grow(task, items, count, *capacity, size);
}

bool api_fail_with(api_task *task, api_reply refusal) {
    if (task->refused)
        free(refusal.body);
    else
        task->refusal = refusal;
    task->refused = true;
    return false;
}

bool api_fail(api_task *task, api_problem problem, const api_where *where, const char *format,
              ...) {
    char detail[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    api_writer writer = api_problem_begin(problem, detail);
    if (where)
        api_member_pointer(&writer, where);
    return api_fail_with(task, api_problem_end(&writer, problem));
}

bool api_fail_library(api_task *task, const ts_error *error) {
    switch (error->code) {
    case TS_ERR_STOPPED:
        return fail_stopped(task);
    case TS_ERR_MEMORY:
        return api_fail_with(task, api_refuse_memory());
    case TS_ERR_TOO_LARGE:
        return api_fail(task, API_TOO_LARGE, NULL, "%s", error->message);
    case TS_ERR_REJECTED:
        return api_fail(task, API_REJECTED, NULL, "%s", error->message);
    default:
        return api_fail(task, API_INVALID_REQUEST, NULL, "%s", error->message);
    }
}

api_where api_top_member(const char *key) {
    return (api_where){.key = {key, strlen(key)}};
}

static char *pointer_step(char *out, const api_where *step) {
    *out++ = '/';
    if (!step->key.bytes)
        return ts_format_count(out, step->index);
    for (size_t i = 0; i < step->key.length && i < API_QUOTED_BYTES; i++) {
        char byte = step->key.bytes[i];
        if (byte == '~' || byte == '/')
            out = mempcpy(out, byte == '~' ? "~0" : "~1", 2);
        else
            *out++ = byte;
    }
    return out;
}

void api_member_pointer(api_writer *writer, const api_where *where) {
    const api_where *steps[POINTER_STEPS];
    size_t count = 0;
    for (; where && count < POINTER_STEPS; where = where->parent)
        steps[count++] = where;
    char pointer[POINTER_STEPS * (2 * API_QUOTED_BYTES + 1)], *end = pointer;
    while (count)
        end = pointer_step(end, steps[--count]);
    api_key(writer, "pointer");
    api_put_text(writer, (ts_text){pointer, (size_t)(end - pointer)});
}
