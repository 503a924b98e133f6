#include "api/plan.h"

#include "graph/graph.h"
#include <math.h>

/* Usual sizes, so that the buffer seldom has to move. */
enum {
    FLOW_BYTES = 100,
    AMOUNT_BYTES = 32,
    FEATURE_BYTES = 220,
};

/* Flows come in the solver's order, so what they name is fetched this many flows early. */
enum {
    AHEAD = 8
};

#define LITERAL(string) ((ts_text){(string), sizeof(string) - 1})

void api_member_nodes(api_writer *writer, const ts_graph *graph, const char *key,
                      const uint32_t *nodes, size_t count) {
    api_key(writer, key);
    api_open(writer, '[');
    for (size_t i = 0; i < count && api_writing(writer); i++)
        api_put_node(writer, graph, nodes[i]);
    api_close(writer, ']');
}

void api_member_amounts(api_writer *writer, const ts_graph *graph, const char *key,
                        ts_amounts amounts) {
    api_key(writer, key);
    api_open(writer, '{');
    api_expect(writer, amounts.count * AMOUNT_BYTES);
    for (size_t i = 0; i < amounts.count && api_writing(writer); i++)
        api_put_amount(writer, graph, amounts.nodes ? amounts.nodes[i] : (uint32_t)i,
                       amounts.values[i]);
    api_close(writer, '}');
}

/* An id's text is found through its start, which must come earlier still. */
TS_INLINE void fetch_id(const ts_ids *ids, uint32_t soon, uint32_t later) {
    if (!ids->slot_count)
        return;
    __builtin_prefetch(&ids->text[ids->start[soon]]);
    __builtin_prefetch(&ids->start[later]);
}

void api_member_flows(api_writer *writer, const ts_graph *graph, const ts_result *result) {
    api_key(writer, "flows");
    api_open(writer, '[');
    api_expect(writer, result->flow_count * FLOW_BYTES);
    for (size_t i = 0; i < result->flow_count && api_writing(writer); i++) {
        const ts_flow *flow = &result->flows[i];
        if (i + 2 * (size_t)AHEAD < result->flow_count) {
            fetch_id(&graph->node_ids, flow[AHEAD].from, flow[2 * AHEAD].from);
            fetch_id(&graph->node_ids, flow[AHEAD].to, flow[2 * AHEAD].to);
            fetch_id(&graph->edge_ids, flow[AHEAD].edge, flow[2 * AHEAD].edge);
        }
        api_put_flow(writer, graph, flow);
    }
    api_close(writer, ']');
}

static void write_load(api_writer *writer, const ts_graph *graph, uint32_t from, uint32_t to,
                       double amount, double cost) {
    api_key(writer, "from");
    api_put_node(writer, graph, from);
    api_key(writer, "to");
    api_put_node(writer, graph, to);
    api_key(writer, "amount");
    api_put_number(writer, amount);
    api_key(writer, "cost");
    api_put_number(writer, cost);
}

void api_member_shipments(api_writer *writer, const ts_graph *graph, const ts_result *result) {
    api_key(writer, "shipments");
    api_open(writer, '[');
    for (size_t i = 0; i < result->shipment_count && api_writing(writer); i++) {
        const ts_shipment *shipment = &result->shipments[i];
        api_open(writer, '{');
        write_load(writer, graph, shipment->from, shipment->to, shipment->amount, shipment->cost);
        api_member_nodes(writer, graph, "path", shipment->path, shipment->path_length);
        api_close(writer, '}');
    }
    api_close(writer, ']');
}

void api_member_trace(api_writer *writer, const ts_result *result) {
    api_key(writer, "trace");
    api_open(writer, '[');
    for (size_t i = 0; i < result->trace_count && api_writing(writer); i++) {
        api_open(writer, '{');
        api_member_count(writer, "round", result->trace[i].round);
        api_member_number(writer, "lower_bound", result->trace[i].lower_bound);
        api_member_number(writer, "cost", result->trace[i].cost);
        api_close(writer, '}');
    }
    api_close(writer, ']');
}

/* ---- GeoJSON (RFC 7946) ---- */

bool api_require_geometry(api_task *task) {
    api_where where = api_top_member("include");
    return task->graph->points ||
           api_fail(task, API_INVALID_REQUEST, &where,
                    "This graph has no coordinates. Leave \"geometry\" out, or load the graph with "
                    "--coordinates.");
}

static void write_position(api_writer *writer, ts_point point) {
    api_open(writer, '[');
    api_put_number(writer, point.x);
    api_put_number(writer, point.y);
    api_close(writer, ']');
}

/* The line runs the way the flow does. */
static void write_line(api_writer *writer, const ts_graph *graph, const ts_flow *flow) {
    ts_point from = graph->points[flow->from], to = graph->points[flow->to];
    if (isnan(from.x + from.y + to.x + to.y)) {
        api_put_string(writer, NULL);
        return;
    }
    api_put_json(writer, LITERAL("{\"type\":\"LineString\",\"coordinates\":["));
    write_position(writer, from);
    if (graph->shape_first) {
        uint32_t first = graph->shape_first[flow->edge], end = graph->shape_first[flow->edge + 1];
        bool forwards = graph->edges[flow->edge].from == flow->from;
        for (uint32_t i = 0; i < end - first; i++)
            write_position(writer, graph->shape[forwards ? first + i : end - 1 - i]);
    }
    write_position(writer, to);
    api_close(writer, ']');
    api_close(writer, '}');
}

void api_member_geometry(api_writer *writer, const ts_graph *graph, const ts_flow *flows,
                         size_t count) {
    api_key(writer, "geometry");
    api_open(writer, '{');
    api_member_string(writer, "type", "FeatureCollection");
    if (ts_graph_attribution(graph))
        api_member_string(writer, "attribution", ts_graph_attribution(graph));
    api_key(writer, "features");
    api_open(writer, '[');
    api_expect(writer, count * FEATURE_BYTES);
    for (size_t i = 0; i < count && api_writing(writer); i++) {
        const ts_flow *flow = &flows[i];
        if (i + AHEAD < count) {
            __builtin_prefetch(&graph->points[flow[AHEAD].from]);
            __builtin_prefetch(&graph->points[flow[AHEAD].to]);
        }
        api_put_json(writer, LITERAL("{\"type\":\"Feature\",\"geometry\":"));
        write_line(writer, graph, flow);
        api_key(writer, "properties");
        api_open(writer, '{');
        api_key(writer, "edge");
        api_put_edge(writer, graph, flow->edge);
        write_load(writer, graph, flow->from, flow->to, flow->amount,
                   flow->amount * flow->unit_cost);
        api_close(writer, '}');
        api_close(writer, '}');
    }
    api_close(writer, ']');
    api_close(writer, '}');
}
