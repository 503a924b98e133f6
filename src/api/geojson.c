#include "api/geojson.h"

#include "api/json/bulk_out.h"

bool api_require_geometry(api_task *task) {
    api_where where = api_top_member("include");
    return ts_graph_geometry(task->graph).nodes ||
           api_fail(task, API_INVALID_REQUEST, &where,
                    "This graph has no coordinates. Leave \"geometry\" out, or load the graph with "
                    "--coordinates.");
}

static void write_position(api_output *out, ts_point point) {
    api_put_number(out, "[", point.x, "");
    api_put_number(out, ",", point.y, "],");
}

/* The line runs the way the flow does. */
static void write_line(api_output *out, const ts_graph *graph, const ts_geometry *geometry,
                       const ts_flow *flow) {
    ts_point from = geometry->nodes[flow->from], to = geometry->nodes[flow->to];
    if (isnan(from.x + from.y + to.x + to.y)) {
        api_put(out, "null");
        return;
    }
    api_put(out, "{\"type\":\"LineString\",\"coordinates\":[");
    write_position(out, from);
    if (geometry->first_bend) {
        uint32_t first = geometry->first_bend[flow->edge];
        uint32_t end = geometry->first_bend[flow->edge + 1];
        bool forwards = ts_graph_edge(graph, flow->edge).from == flow->from;
        for (uint32_t i = 0; i < end - first && api_writing(out); i++)
            write_position(out, geometry->bends[forwards ? first + i : end - 1 - i]);
    }
    write_position(out, to);
    api_close(out, ']');
    api_put(out, "}");
}

static void write_features(api_output *out, const api_bulk *list) {
    const ts_graph *graph = list->context;
    ts_geometry geometry = ts_graph_geometry(graph);
    ts_id_list nodes = ts_graph_node_ids(graph), edges = ts_graph_edge_ids(graph);
    const ts_flow *flow = list->items;
    api_expect(out, list->count * API_FEATURE_BYTES);
    api_put(out, "[");
    for (size_t left = list->count; left && api_writing(out); left--, flow++) {
        if (left > API_PREFETCH_FLOWS) {
            __builtin_prefetch(&geometry.nodes[flow[API_PREFETCH_FLOWS].from]);
            __builtin_prefetch(&geometry.nodes[flow[API_PREFETCH_FLOWS].to]);
        }
        api_put(out, "{\"type\":\"Feature\",\"geometry\":");
        write_line(out, graph, &geometry, flow);
        api_put_id(out, ",\"properties\":{\"edge\":", &edges, flow->edge, "");
        api_put_id(out, ",\"from\":", &nodes, flow->from, "");
        api_put_id(out, ",\"to\":", &nodes, flow->to, "");
        api_put_number(out, ",\"amount\":", flow->amount, "");
        api_put_number(out, ",\"cost\":", flow->amount * flow->unit_cost, "}},");
    }
    api_close(out, ']');
}

json_t *api_geometry(api_task *task, const ts_flow *flows, size_t count) {
    api_bulk features = {write_features, task->graph, flows, count};
    return json_pack("{s:s, s:s*, s:o}", "type", "FeatureCollection", "attribution",
                     ts_graph_attribution(task->graph), "features",
                     api_bulk_value(&task->out, features));
}
