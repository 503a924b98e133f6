/* The graph as its source gave it: every edge, with ids and positions. Immutable once built. */
#ifndef TS_GRAPH_GRAPH_H
#define TS_GRAPH_GRAPH_H

#include "base/store.h"
#include "graph/ids.h"
#include "transship.h"
#include <math.h>

struct ts_box {
    double low[3], high[3];
};

/* The nodes that positions snap to, in a tree of bounding boxes: see spatial.c. */
typedef struct ts_spatial {
    uint32_t count, leaf_count;
    uint32_t *nodes;
    struct ts_box *boxes;
} ts_spatial;

struct ts_graph {
    uint32_t node_count, edge_count;
    ts_edge *edges;         /* costs are at most TS_MAX_VALUE in size, or INFINITY */
    ts_edge_limits *limits; /* one per edge, or NULL if no edge has any */
    bool negative_costs;    /* some edge has one */
    uint64_t fingerprint;   /* of everything that can show in an answer */

    ts_point *points;    /* one per node, or NULL */
    uint32_t geographic; /* whether points are degrees */
    /* Edge e bends at shape[shape_first[e]] up to shape_first[e + 1], listed from its `from` end.
     * Both are NULL if no edge bends. */
    uint32_t *shape_first;
    ts_point *shape;
    ts_ids node_ids, edge_ids;

    /* The rest is for src/graph alone. */
    uint32_t shape_count;
    ts_spatial spatial;
    /* Strings, each with its NUL. The attribution is at most one. */
    char *warnings, *attribution;
    uint32_t warning_bytes, attribution_bytes;
    bool mapped; /* the arrays belong to a file */
};

/* Twice as many nodes or edges can still be counted in 31 bits. */
#define TS_MOST_ITEMS 1000000000U

static inline bool ts_valid_cost(double cost) {
    return cost >= 0 && (cost <= TS_MAX_VALUE || cost == INFINITY);
}

static inline bool ts_valid_edge(ts_edge edge, uint32_t node_count) {
    return edge.from < node_count && edge.to < node_count && ts_valid_cost(edge.cost) &&
           ts_valid_cost(edge.reverse_cost);
}

static inline bool ts_valid_point(ts_point point, bool geographic) {
    return fabs(point.x) <= (geographic ? 180 : TS_MAX_VALUE) &&
           fabs(point.y) <= (geographic ? 90 : TS_MAX_VALUE);
}

/* Lists everything in the graph for saving. */
void ts_graph_save(const ts_graph *graph, ts_store *store);
/* A graph whose arrays stay in the store's file. They are checked, so a file that is not a graph
 * gives TS_ERR_FORMAT. */
ts_code ts_graph_map(ts_store *store, ts_graph **graph, ts_error *error);

#endif
