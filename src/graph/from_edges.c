#include "graph/builder.h"

#include <inttypes.h>

static ts_code add_edges(ts_builder *builder, uint32_t node_count, const ts_edge *edges,
                         uint32_t edge_count) {
    TS_TRY(ts_builder_number_nodes(builder, 0, node_count));
    TS_TRY(ts_builder_allow_edges(builder, edge_count));
    if (edge_count && !edges)
        return TS_REFUSE(builder->input, TS_ERR_ARGUMENT, "the edges are NULL");
    for (uint32_t e = 0; e < edge_count; e++) {
        ts_edge edge = edges[e];
        if (!ts_valid_edge(edge, node_count))
            return TS_REFUSE(builder->input, TS_ERR_ARGUMENT,
                             "edges[%" PRIu32 "] needs nodes below %" PRIu32
                             ", and costs from 0 to %g or INFINITY",
                             e, node_count, TS_MAX_VALUE);
        /* Negative zero would show in answers and in the fingerprint. */
        edge.cost = fabs(edge.cost);
        edge.reverse_cost = fabs(edge.reverse_cost);
        TS_TRY(ts_builder_edge(builder, edge));
    }
    return TS_OK;
}

ts_code ts_graph_from_edges(uint32_t node_count, const ts_edge *edges, uint32_t edge_count,
                            ts_graph **graph, ts_error *error) {
    *graph = NULL;
    const ts_read_options options = {.max_nodes = TS_MOST_ITEMS, .max_edges = TS_MOST_ITEMS};
    ts_input input = ts_input_named("graph", error);
    ts_builder builder = {.options = &options, .input = &input};
    ts_code code = add_edges(&builder, node_count, edges, edge_count);
    if (code == TS_OK)
        code = ts_builder_finish(&builder, graph);
    ts_builder_free(&builder);
    return code;
}
