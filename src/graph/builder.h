/* A graph under construction. Readers add to it; it applies the limits and words the failures. */
#ifndef TS_GRAPH_BUILDER_H
#define TS_GRAPH_BUILDER_H

#include "graph/graph.h"
#include "graph/input.h"

/* Zero it and set the first two fields. */
typedef struct ts_builder {
    const ts_read_options *options;
    ts_input *input; /* the file being read */
    ts_id_table nodes, edge_ids;
    ts_list edges;  /* ts_edge */
    ts_list points; /* ts_point; may end before the nodes do */
    ts_list shape_first, shape, warnings;
    bool geographic;
    const char *attribution;
} ts_builder;

/* Refuse a size, declared or reached, that is over its limit. */
ts_code ts_builder_allow_nodes(const ts_builder *builder, uint64_t count);
ts_code ts_builder_allow_edges(const ts_builder *builder, uint64_t count);

/* Nodes come either all at once, called `first` and upwards, or one by one with ids. */
ts_code ts_builder_number_nodes(ts_builder *builder, uint64_t first, uint64_t count);
ts_code ts_builder_node(ts_builder *builder, ts_text id, uint32_t *node);
/* Puts the nodes in numeric order if all their ids are numbers. Call it before placing any. */
ts_code ts_builder_sort_nodes(ts_builder *builder);
ts_code ts_builder_place(ts_builder *builder, uint32_t node, ts_point point);

/* Reads a cost, or checks one that was written as `word`. */
ts_code ts_builder_cost(const ts_builder *builder, ts_text word, double *cost);
ts_code ts_builder_check_cost(const ts_builder *builder, ts_text word, double cost);

ts_code ts_builder_edge(ts_builder *builder, ts_edge edge);
/* Names the last edge; an empty id stands for its position. Name every edge or none. */
ts_code ts_builder_name_edge(ts_builder *builder, ts_text id);
/* Adds a bend to the last edge. */
ts_code ts_builder_bend(ts_builder *builder, ts_point point);

static inline ts_edge ts_edge_between(uint32_t from, uint32_t to, double cost, bool two_way) {
    return (ts_edge){from, to, cost, two_way ? cost : INFINITY};
}

ts_code ts_builder_warn(ts_builder *builder, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Moves what was added into a new graph. Free the builder afterwards in any case. */
ts_code ts_builder_finish(ts_builder *builder, ts_graph **graph);
void ts_builder_free(ts_builder *builder);

#endif
