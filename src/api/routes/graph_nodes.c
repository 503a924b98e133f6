/* GET /v1/graph/nodes: a page of node ids, in node order. */
#include "api/lists.h"
#include "api/query.h"
#include "base/decimal.h"

/* Whether `parameter` is `prefix` and then a whole number, short enough for two to be added. */
static bool read_parameter(ts_text parameter, const char *prefix, uint64_t *value) {
    size_t first = strlen(prefix);
    return parameter.length > first && parameter.length < first + TS_LARGEST_TEN &&
           !memcmp(parameter.bytes, prefix, first) &&
           ts_parse_whole((ts_text){parameter.bytes + first, parameter.length - first}, value);
}

static bool read_page(api_task *task, uint64_t *offset, uint64_t *limit) {
    for (ts_text rest = task->call->query, parameter; api_next_parameter(&rest, &parameter);) {
        if (!read_parameter(parameter, "offset=", offset) &&
            !(read_parameter(parameter, "limit=", limit) && *limit > 0))
            return api_fail(task, API_INVALID_REQUEST, NULL,
                            "The parameter \"%.*s\" is not understood. Give offset=N from 0 and "
                            "limit=N from 1.",
                            API_QUOTED(parameter));
    }
    return true;
}

/* The context is the graph, and `items` points to the offset. */
static void write_page(api_output *out, const api_bulk *list) {
    api_put_ids(out, ts_graph_node_ids(list->context), NULL, *(const uint64_t *)list->items,
                list->count);
}

static void answer(api_task *task) {
    uint64_t offset = 0, limit = API_DEFAULT_PAGE, total = ts_graph_node_count(task->graph);
    if (!read_page(task, &offset, &limit))
        return;
    uint64_t end = offset + limit < total ? offset + limit : total;
    api_bulk page = {write_page, task->graph, &offset, end > offset ? end - offset : 0};
    api_write_members(&task->out, json_pack("{s:o, s:o, s:o, s:o, s:o}", "total", api_count(total),
                                            "offset", api_count(offset), "next_offset",
                                            end < total ? api_count(end) : json_null(), "nodes",
                                            api_bulk_value(&task->out, page), "graph",
                                            api_fingerprint(task->graph)));
}

api_reply api_graph_nodes(const api_call *call) {
    return api_run(call, answer);
}
