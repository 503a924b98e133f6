/* GET /v1/graph: what is loaded. */
#include "api/task.h"

static json_t *coordinates_of(const ts_graph *graph) {
    ts_geometry geometry = ts_graph_geometry(graph);
    return geometry.nodes ? json_string(geometry.geographic ? "geographic" : "plane") : json_null();
}

static json_t *warnings_of(const ts_graph *graph) {
    json_t *warnings = json_array();
    for (uint32_t i = 0, count = ts_graph_warning_count(graph); i < count; i++)
        json_array_append_new(warnings, api_string(ts_graph_warning(graph, i)));
    return warnings;
}

static json_t *reading_of(const ts_graph *graph) {
    json_t *reading = json_object(), *columns = json_object();
    for (uint32_t i = 0, count = ts_graph_fact_count(graph); i < count; i++) {
        ts_fact fact = ts_graph_fact(graph, i);
        json_object_set_new(fact.is_column ? columns : reading, fact.name, api_string(fact.value));
    }
    json_object_set_new(reading, "columns", columns);
    return reading;
}

static void answer(api_task *task) {
    const ts_graph *graph = task->graph;
    ts_index_info info = ts_index_describe(task->call->index);
    json_t *members = json_object();
    json_object_set_new(members, "nodes", api_count(ts_graph_node_count(graph)));
    json_object_set_new(members, "edges", api_count(ts_graph_edge_count(graph)));
    json_object_set_new(members, "graph", api_fingerprint(graph));
    json_object_set_new(members, "components", api_count(info.components));
    json_object_set_new(members, "strong_components", api_count(info.strong_components));
    json_object_set_new(members, "symmetric", json_boolean(info.symmetric));
    json_object_set_new(members, "coordinates", coordinates_of(graph));
    json_object_set_new(members, "attribution", api_string(ts_graph_attribution(graph)));
    json_object_set_new(members, "approximator", api_string(info.approximator));
    json_object_set_new(members, "kernels", api_string(info.kernels));
    json_object_set_new(members, "factor_entries", api_count(info.factor_entries));
    json_object_set_new(members, "shortcuts", api_count(info.shortcuts));
    json_object_set_new(members, "mapped", json_boolean(info.mapped));
    json_object_set_new(members, "version", api_string(TS_VERSION));
    json_object_set_new(members, "read_as", reading_of(graph));
    json_object_set_new(members, "warnings", warnings_of(graph));
    api_write_members(&task->out, members);
}

api_reply api_graph(const api_call *call) {
    return api_run(call, answer);
}
