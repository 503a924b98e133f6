#include "graph/graph.h"

#include <stdlib.h>
#include <string.h>

void ts_graph_free(ts_graph *graph) {
    if (graph && !graph->mapped) {
        free(graph->edges);
        free(graph->points);
        free(graph->shape_first);
        free(graph->shape);
        ts_ids_free(&graph->node_ids);
        ts_ids_free(&graph->edge_ids);
        free(graph->spatial.nodes);
        free(graph->spatial.boxes);
        free(graph->warnings);
        free(graph->attribution);
    }
    free(graph);
}

uint32_t ts_graph_node_count(const ts_graph *graph) {
    return graph->node_count;
}

uint32_t ts_graph_edge_count(const ts_graph *graph) {
    return graph->edge_count;
}

ts_edge ts_graph_edge(const ts_graph *graph, uint32_t edge) {
    return graph->edges[edge];
}

ts_text ts_graph_node_id(const ts_graph *graph, uint32_t node, char buffer[TS_ID_BUFFER]) {
    return ts_ids_get(&graph->node_ids, node, buffer);
}

ts_text ts_graph_edge_id(const ts_graph *graph, uint32_t edge, char buffer[TS_ID_BUFFER]) {
    return ts_ids_get(&graph->edge_ids, edge, buffer);
}

uint32_t ts_graph_find_node(const ts_graph *graph, ts_text id) {
    return ts_ids_find(&graph->node_ids, graph->node_count, id);
}

uint32_t ts_graph_find_edge(const ts_graph *graph, ts_text id) {
    return ts_ids_find(&graph->edge_ids, graph->edge_count, id);
}

static ts_id_list list_of(const ts_ids *ids, uint32_t count) {
    return (ts_id_list){count, ids->first, ids->slot_count ? ids->start : NULL, ids->text};
}

ts_id_list ts_graph_node_ids(const ts_graph *graph) {
    return list_of(&graph->node_ids, graph->node_count);
}

ts_id_list ts_graph_edge_ids(const ts_graph *graph) {
    return list_of(&graph->edge_ids, graph->edge_count);
}

uint64_t ts_graph_fingerprint(const ts_graph *graph) {
    return graph->fingerprint;
}

ts_geometry ts_graph_geometry(const ts_graph *graph) {
    return (ts_geometry){graph->points, graph->geographic, graph->shape_first, graph->shape};
}

uint32_t ts_graph_warning_count(const ts_graph *graph) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < graph->warning_bytes; i++)
        count += graph->warnings[i] == '\0';
    return count;
}

const char *ts_graph_warning(const ts_graph *graph, uint32_t warning) {
    const char *text = graph->warnings;
    while (warning--)
        text += strlen(text) + 1;
    return text;
}

const char *ts_graph_attribution(const ts_graph *graph) {
    return graph->attribution_bytes ? graph->attribution : NULL;
}
