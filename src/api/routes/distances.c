/* POST /v1/distances: a table of cheapest costs. */
#include "api/json/bulk_out.h"
#include "api/two_sides.h"

/* The items are the rows, and the context is their length. */
static void write_table(api_output *out, const api_bulk *list) {
    size_t columns = *(const size_t *)list->context;
    const double *cell = list->items;
    api_put(out, "[");
    for (size_t row = 0; row < list->count && api_writing(out); row++) {
        api_put(out, "[");
        for (size_t column = 0; column < columns && api_writing(out); column++)
            api_put_number(out, "", *cell++, ",");
        api_close(out, ']');
        api_put(out, ",");
    }
    api_close(out, ']');
}

/* NULL on refusal. */
static double *new_table(api_task *task, size_t rows, size_t columns) {
    const api_limits *limits = task->call->limits;
    uint64_t cells;
    if (__builtin_mul_overflow(rows, columns, &cells))
        cells = UINT64_MAX;
    if (cells > limits->max_table_cells) {
        api_fail_limit(task, "Cells in the table", cells, limits->max_table_cells,
                       "max-table-cells");
        return NULL;
    }
    /* A cell takes a digit and a comma at least. */
    if (cells > limits->max_answer_bytes / 2) {
        api_fail_with(task, api_refusal_of_answer_size(2 * cells, limits->max_answer_bytes));
        return NULL;
    }
    double *table = TS_NEW(&task->arena, double, cells);
    return api_within_memory(task) ? table : NULL;
}

static void answer(api_task *task) {
    static const char *const fields[] = {API_COMMON_FIELDS, "from", "to", NULL};
    api_two_sides request;
    if (!api_read_two_sides(task, (api_sides_form){fields, api_read_places, true}, &request))
        return;
    ts_nodes from = api_nodes(&request.first), to = api_nodes(&request.second);
    if (!request.has_second)
        to.count = ts_graph_node_count(task->graph);
    double *table = new_table(task, from.count, to.count);
    if (!table)
        return;
    ts_error error;
    if (from.count && to.count &&
        ts_distances(task->call->workspace, from, to, api_task_stop(task), table, &error)) {
        api_fail_library(task, &error);
        return;
    }
    json_t *rows =
        api_bulk_value(&task->out, (api_bulk){write_table, &to.count, table, from.count});
    api_answer_two_sides(&request, json_pack("{s:o}", "distances", rows));
}

api_reply api_distances(const api_call *call) {
    return api_run(call, answer);
}
