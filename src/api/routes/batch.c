/* POST /v1/batch: cutting it into requests, and joining their answers. */
#include "api/json/bulk_out.h"
#include "api/json/fields.h"

static void read_bodies(api_task *task, const api_value *value, api_batch *batch) {
    if (!api_expect_array(value, "solve requests"))
        return;
    uint64_t limit = task->call->limits->max_batch;
    size_t capacity = 0;
    api_items items = api_items_of(value);
    while (api_next_item(&items)) {
        ts_text body = api_skip(value->scan);
        if (items.item.where.index >= limit)
            continue;
        batch->bodies = api_room(task, batch->bodies, batch->count, &capacity, sizeof body);
        if (batch->bodies)
            batch->bodies[batch->count++] = body;
    }
    if (items.item.where.index > limit)
        api_fail_limit(task, "Requests in the batch", items.item.where.index, limit, "max-batch");
}

/* Moves the array out of the task's memory, together with the texts if they were converted. */
static bool hand_over(const api_scanner *scan, const api_batch *found, api_batch *batch) {
    ts_text original = scan->task->call->body;
    bool converted = scan->end != original.bytes + original.length;
    size_t text_bytes = converted ? (size_t)(scan->end - scan->start) : 0;
    size_t bytes = (found->count + 1) * sizeof *found->bodies + text_bytes;
    ts_budget budget = scan->task->call->budget;
    if (!ts_budget_take(budget, bytes))
        return api_fail_memory(scan->task);
    ts_text *bodies = malloc(bytes);
    ts_budget_give_back(budget, bytes);
    if (!bodies)
        return api_fail_memory(scan->task);
    const char *text =
        converted ? memcpy(bodies + found->count, scan->start, text_bytes) : scan->start;
    for (size_t i = 0; i < found->count; i++)
        bodies[i] =
            (ts_text){text + (found->bodies[i].bytes - scan->start), found->bodies[i].length};
    *batch = (api_batch){found->count, bodies, bytes};
    return true;
}

bool api_batch_split(const api_call *call, api_batch *batch, api_reply *refusal) {
    static const char *const names[] = {"requests", NULL};
    api_task task;
    api_task_begin(&task, call);
    api_scanner scan = api_scanner_for(&task, call->body);
    api_batch found = {0};
    api_fields fields = api_fields_of_document(&scan, names);
    while (api_next_field(&fields))
        read_bodies(&task, &fields.value, &found);
    *batch = (api_batch){0};
    bool split = api_require(&fields, 1) && hand_over(&scan, &found, batch);
    *refusal = split ? (api_reply){0} : api_task_end(&task);
    if (split)
        api_task_drop(&task);
    return split;
}

static void write_results(api_output *out, const api_bulk *list) {
    const api_reply *replies = list->items;
    size_t bytes = sizeof "[]}\n";
    for (size_t i = 0; i < list->count; i++)
        bytes += replies[i].length;
    api_expect(out, bytes);
    api_put(out, "[");
    for (size_t i = 0; i < list->count && api_writing(out); i++) {
        api_put_text(out, (ts_text){replies[i].body, replies[i].length - strlen("\n")});
        api_put(out, ",");
    }
    api_close(out, ']');
}

api_reply api_batch_join(const api_call *call, const api_reply *replies, size_t count) {
    for (size_t i = 0; i < count; i++)
        if (!replies[i].body)
            return api_refuse_memory();
    api_task task;
    api_task_begin(&task, call);
    json_t *results = api_bulk_value(&task.out, (api_bulk){write_results, NULL, replies, count});
    api_write_members(&task.out, json_pack("{s:o}", "results", results));
    return api_task_end(&task);
}
