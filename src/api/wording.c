#include "api/wording.h"

const char *api_words(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    const json_t *text = api_vformat(format, arguments);
    va_end(arguments);
    return text ? json_string_value(text) : "";
}

const char *api_name_node(const ts_graph *graph, uint32_t node) {
    char buffer[TS_ID_BUFFER];
    ts_text id = ts_graph_node_id(graph, node, buffer);
    return api_words("\"%.*s\"", API_QUOTED(id));
}

const char *api_name_edge(const ts_graph *graph, uint32_t edge) {
    char buffer[TS_ID_BUFFER];
    ts_text id = ts_graph_edge_id(graph, edge, buffer);
    ts_edge ends = ts_graph_edge(graph, edge);
    return api_words("\"%.*s\" (%s to %s)", API_QUOTED(id), api_name_node(graph, ends.from),
                     api_name_node(graph, ends.to));
}

const char *api_name_some(const ts_graph *graph, api_namer *name, ts_items items) {
    const char *text = "";
    size_t i = 0;
    for (; i < items.count && i < API_NAMED_IN_DETAIL; i++) {
        const char *joint = i == 0 ? "" : i + 1 == items.count ? " and " : ", ";
        text = api_words("%s%s%s", text, joint, name(graph, items.items[i]));
    }
    return i < items.count ? api_words("%s and %zu more", text, items.count - i) : text;
}
