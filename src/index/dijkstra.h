/* Shortest paths on a network, from many nodes at once. */
#ifndef TS_INDEX_DIJKSTRA_H
#define TS_INDEX_DIJKSTRA_H

#include "index/network.h"

typedef struct ts_search {
    /* One per node: its head start, or INFINITY. Becomes min over s of label(s) + dist(s, v). */
    double *label;
    bool backward; /* measure dist(v, s) instead */
    uint32_t *via; /* optional, one per node: set to the link that improved its label */
    bool has_goal; /* return as soon as the label of `goal` is final */
    uint32_t goal;
    ts_stop stop;
} ts_search;

/* Sums round down, so the labels obey every link's cost exactly as doubles compute it.
 * TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_dijkstra(ts_arena *scratch, const ts_network *network, const ts_search *search);

/* For a search that starts at a good part of all nodes, where paths have few links: the same
 * labels, but most of the way by plain passes over the links. It sets no `via` and has no goal. */
ts_code ts_dijkstra_crowded(ts_arena *scratch, const ts_network *network, const ts_search *search);

#endif
