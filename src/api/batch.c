/* /v1/batch: cutting it into requests, and joining their answers. */
#include "api/fields.h"
#include <stdlib.h>
#include <string.h>

static void read_bodies(api_scanner *scan, const api_where *where, api_batch *batch) {
    if (!api_expect_array(scan, where, "solve requests"))
        return;
    uint64_t limit = scan->task->call->limits->max_batch;
    size_t capacity = 0;
    ts_text body;
    api_where item = api_enter(scan, where);
    while (api_next(scan, &item) && api_skip_value(scan, &body)) {
        if (item.index >= limit)
            continue;
        batch->bodies = api_room(scan->task, batch->bodies, batch->count, &capacity, sizeof body);
        if (batch->bodies)
            batch->bodies[batch->count++] = body;
    }
    if (item.index > limit)
        api_fail_with(scan->task, api_refuse_limit(API_TOO_LARGE, "Requests in the batch",
                                                   item.index, limit, "max-batch"));
}

/* Moves the array out of the task's memory, together with the texts if they were converted. */
static bool hand_over(const api_scanner *scan, const api_batch *found, api_batch *batch) {
    ts_text original = scan->task->call->body;
    bool converted = scan->end != original.bytes + original.length;
    size_t text_bytes = converted ? (size_t)(scan->end - scan->start) : 0;
    ts_text *bodies = malloc((found->count + 1) * sizeof *bodies + text_bytes);
    if (!bodies)
        return api_fail_with(scan->task, api_refuse_memory());
    const char *text =
        converted ? memcpy(bodies + found->count, scan->start, text_bytes) : scan->start;
    for (size_t i = 0; i < found->count; i++)
        bodies[i] =
            (ts_text){text + (found->bodies[i].bytes - scan->start), found->bodies[i].length};
    *batch = (api_batch){found->count, bodies};
    return true;
}

bool api_batch_split(const api_call *call, api_batch *batch, api_reply *refusal) {
    static const char *const names[] = {"requests", NULL};
    api_task task = api_task_on_graph(call, NULL);
    api_scanner scan = api_scanner_for(&task, call->body);
    api_batch found = {0};
    api_fields fields = api_fields_of(&scan, NULL, names);
    while (api_next_field(&fields))
        read_bodies(&scan, &fields.where, &found);
    api_require(&fields, 1);
    *batch = (api_batch){0};
    bool split = api_scan_end(&scan) && hand_over(&scan, &found, batch);
    *refusal = task.refusal;
    ts_arena_free(&task.arena);
    return split;
}

api_reply api_batch_join(const api_call *call, const api_reply *replies, size_t count) {
    size_t bytes = sizeof "{'results':[]}\n";
    for (size_t i = 0; i < count; i++) {
        if (!replies[i].body)
            return api_refuse_memory();
        bytes += replies[i].length;
    }
    api_writer writer = api_writer_for(call);
    api_expect(&writer, bytes);
    api_open(&writer, '{');
    api_key(&writer, "results");
    api_open(&writer, '[');
    for (size_t i = 0; i < count && api_writing(&writer); i++) /* each without its newline */
        api_put_json(&writer, (ts_text){replies[i].body, replies[i].length - 1});
    api_close(&writer, ']');
    api_close(&writer, '}');
    return api_finish(&writer);
}
