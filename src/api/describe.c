/* What the server says about itself: /v1/graph, /v1/graph/nodes and the OpenAPI document. */
#include "api/task.h"
#include "base/embed.h"
#include "graph/graph.h"
#include <string.h>

enum {
    DEFAULT_PAGE = 1000
};

TS_EMBED(api_openapi_json, "src/api/openapi.json");

ts_text api_openapi(void) {
    return (ts_text){api_openapi_json, TS_EMBEDDED_LENGTH(api_openapi_json)};
}

api_reply api_graph(const api_call *call) {
    const ts_graph *graph = ts_index_graph(call->index);
    ts_index_info info = ts_index_describe(call->index);
    const char *coordinates = graph->geographic ? "geographic" : "plane";
    api_writer writer = api_writer_for(call);
    api_open(&writer, '{');
    api_member_count(&writer, "nodes", graph->node_count);
    api_member_count(&writer, "edges", graph->edge_count);
    api_member_graph(&writer, graph);
    api_member_count(&writer, "components", info.components);
    api_member_count(&writer, "strong_components", info.strong_components);
    api_member_bool(&writer, "symmetric", info.symmetric);
    api_member_string(&writer, "coordinates", graph->points ? coordinates : NULL);
    api_member_string(&writer, "attribution", ts_graph_attribution(graph));
    api_member_string(&writer, "approximator", info.approximator);
    api_member_string(&writer, "kernels", info.kernels);
    api_member_count(&writer, "factor_entries", info.factor_entries);
    api_member_count(&writer, "shortcuts", info.shortcuts);
    api_member_bool(&writer, "mapped", info.mapped);
    api_member_string(&writer, "version", TS_VERSION);
    api_key(&writer, "warnings");
    api_open(&writer, '[');
    for (uint32_t i = 0; i < ts_graph_warning_count(graph); i++)
        api_put_string(&writer, ts_graph_warning(graph, i));
    api_close(&writer, ']');
    api_close(&writer, '}');
    return api_finish(&writer);
}

/* Whether `parameter` is `prefix` and then a whole number. */
static bool read_parameter(ts_text parameter, const char *prefix, uint64_t *value) {
    size_t first = strlen(prefix);
    if (parameter.length <= first || parameter.length > first + 18 ||
        memcmp(parameter.bytes, prefix, first) != 0)
        return false;
    *value = 0;
    for (size_t i = first; i < parameter.length; i++) {
        unsigned digit = (unsigned)(parameter.bytes[i] - '0');
        if (digit > 9)
            return false;
        *value = *value * 10 + digit;
    }
    return true;
}

static bool read_page(api_task *task, uint64_t *offset, uint64_t *limit) {
    ts_text query = task->call->query;
    for (size_t at = 0; at < query.length;) {
        const char *start = query.bytes + at, *end = memchr(start, '&', query.length - at);
        ts_text parameter = {start, end ? (size_t)(end - start) : query.length - at};
        if (parameter.length && !read_parameter(parameter, "offset=", offset) &&
            !(read_parameter(parameter, "limit=", limit) && *limit > 0))
            return api_fail(task, API_INVALID_REQUEST, NULL,
                            "The parameter \"%.*s\" is not understood. Give offset=N from 0 and "
                            "limit=N from 1.",
                            API_QUOTED(parameter));
        at += parameter.length + 1;
    }
    return true;
}

api_reply api_graph_nodes(const api_call *call) {
    api_task task = api_task_begin(call);
    api_writer writer = api_writer_for(call);
    uint64_t offset = 0, limit = DEFAULT_PAGE, total = task.graph->node_count;
    if (!read_page(&task, &offset, &limit))
        return api_task_end(&task, &writer);
    uint64_t end = offset + limit < total ? offset + limit : total;
    api_open(&writer, '{');
    api_member_count(&writer, "total", total);
    api_member_count(&writer, "offset", offset);
    api_key(&writer, "next_offset");
    if (end < total)
        api_put_count(&writer, end);
    else
        api_put_string(&writer, NULL);
    api_key(&writer, "nodes");
    api_open(&writer, '[');
    for (uint64_t node = offset; node < end && api_writing(&writer); node++)
        api_put_node(&writer, task.graph, (uint32_t)node);
    api_close(&writer, ']');
    api_member_graph(&writer, task.graph);
    api_close(&writer, '}');
    return api_task_end(&task, &writer);
}
