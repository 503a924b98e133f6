/* The graph as its source gave it: every edge, with ids and positions. Immutable once built. */
#ifndef TS_GRAPH_GRAPH_H
#define TS_GRAPH_GRAPH_H

#include "base/store.h"
#include "transship.h"

/* Longitude and latitude in degrees, or plane coordinates. NaN where unknown. */
typedef struct ts_point {
    double x, y;
} ts_point;

struct ts_graph {
    uint32_t node_count, edge_count;
    ts_edge *edges;       /* costs are 0 to TS_MAX_VALUE, or INFINITY */
    uint64_t fingerprint; /* of everything that can show in an answer */

    ts_point *points;    /* one per node, or NULL */
    uint32_t geographic; /* whether points are degrees */
    /* Edge e bends at shape[shape_first[e]] up to shape_first[e + 1], listed from its `from` end.
     * Both are NULL if no edge bends. */
    uint32_t *shape_first;
    ts_point *shape;
};

/* What a user should know about the source, such as a column that was ignored. */
uint32_t ts_graph_warning_count(const ts_graph *graph);
const char *ts_graph_warning(const ts_graph *graph, uint32_t warning);
/* The credit that the source's licence asks for, or NULL. */
const char *ts_graph_attribution(const ts_graph *graph);

/* The node for a position, chosen from the graph alone: the nearest one outside tiny islands and
 * one-way traps. TS_NONE if the graph is not geographic. */
uint32_t ts_graph_snap(const ts_graph *graph, ts_point where, double *distance_m);

/* Lists everything in the graph for saving. */
void ts_graph_save(const ts_graph *graph, ts_store *store);
/* A graph whose arrays stay in the store's file. They are checked, so a file that is not a graph
 * gives TS_ERR_FORMAT. */
ts_code ts_graph_map(ts_store *store, ts_graph **graph, ts_error *error);

#endif
