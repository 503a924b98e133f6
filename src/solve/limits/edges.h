/* The graph's edges and nodes with one request's costs and limits. */
#ifndef TS_SOLVE_LIMITS_EDGES_H
#define TS_SOLVE_LIMITS_EDGES_H

#include "base/arena.h"
#include "graph/graph.h"

typedef struct ts_limited_edge {
    ts_edge edge;
    ts_edge_limits limits;
} ts_limited_edge;

typedef struct ts_edge_view {
    const ts_graph *graph;
    const ts_edge_limits *limits; /* the graph's; NULL if it has none, or they are ignored */
    uint32_t *change_of;          /* per edge: its place in `changed`; NULL if none is */
    ts_limited_edge *changed;
    double *node_capacity; /* per node, or NULL */
} ts_edge_view;

/* Whether the request needs more than a balanced flow over costs of 0 or more. */
bool ts_is_limited(const ts_graph *graph, const ts_request *request, bool ignore_limits);

/* TS_ERR_ARGUMENT unless each changed cost is one that its edge can have. */
ts_code ts_check_changes(const ts_graph *graph, const ts_request *request, ts_error *error);
/* Checks and applies the request's changes and limits. */
ts_code ts_edge_view_open(ts_arena *arena, const ts_graph *graph, const ts_request *request,
                          bool ignore_limits, ts_edge_view *view, ts_error *error);

static inline ts_limited_edge ts_edge_view_at(const ts_edge_view *view, uint32_t edge) {
    if (view->change_of && view->change_of[edge] != TS_NONE)
        return view->changed[view->change_of[edge]];
    return (ts_limited_edge){view->graph->edges[edge],
                             view->limits ? view->limits[edge] : TS_NO_LIMITS};
}

static inline double ts_node_capacity(const ts_edge_view *view, uint32_t node) {
    return view->node_capacity ? view->node_capacity[node] : INFINITY;
}

/* The capacity of the direction that leaves `from`. */
static inline double ts_capacity_from(const ts_edge_view *view, uint32_t edge, uint32_t from) {
    ts_limited_edge own = ts_edge_view_at(view, edge);
    return own.edge.from == from && own.edge.cost < INFINITY ? own.limits.capacity
                                                             : own.limits.reverse_capacity;
}

#endif
