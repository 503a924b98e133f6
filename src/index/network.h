/* The graph as the solvers see it: no loops, and one link for all edges between two nodes. */
#ifndef TS_INDEX_NETWORK_H
#define TS_INDEX_NETWORK_H

#include "base/arena.h"
#include "base/store.h"
#include "transship.h"

/* A link, and its other end. */
struct ts_incidence {
    uint32_t node, link;
};

/* A link joins a `low` node to a `high` one with a larger number, and flow on it is positive
 * upwards. Links are sorted by `low`, then `high`. */
typedef struct ts_network {
    uint32_t node_count, link_count;
    uint32_t *low, *high;
    double *up, *down;             /* the cheapest cost in each direction; INFINITY if closed */
    uint32_t *up_edge, *down_edge; /* the edge that has that cost, or TS_NONE */
    /* The links at node v are incident[first[v]] up to first[v + 1]. */
    uint32_t *first;
    struct ts_incidence *incident;
} ts_network;

/* Merges `edges`, calling node v rank[v] (v itself if `rank` is NULL). The network's arrays come
 * from `arena`, which must not be `scratch`. False if either ran out. */
bool ts_network_build(ts_arena *arena, ts_arena *scratch, uint32_t node_count, const ts_edge *edges,
                      uint32_t edge_count, const uint32_t *rank, ts_network *network);

/* For networks put together link by link, which are not sorted and have no edges: move the links
 * to arrays with room for `capacity`, append, and list the incidences if they are needed. */
bool ts_network_reserve(ts_arena *arena, ts_network *network, uint32_t capacity);
bool ts_network_connect(ts_arena *arena, ts_network *network);

static inline uint32_t ts_network_append(ts_network *network, uint32_t low, uint32_t high,
                                         double up, double down) {
    uint32_t link = network->link_count++;
    network->low[link] = low;
    network->high[link] = high;
    network->up[link] = up;
    network->down[link] = down;
    return link;
}

/* A link's costs are made by closing it and admitting each of its edges in the graph's order. */
void ts_link_close(ts_network *network, uint32_t link);
void ts_link_admit(ts_network *network, uint32_t link, uint32_t number, ts_edge edge,
                   const uint32_t *rank);

/* The link between two nodes, or TS_NONE. */
uint32_t ts_network_link(const ts_network *network, uint32_t one, uint32_t other);

/* The cost per unit of crossing `link` from its end `from`. */
static inline double ts_link_cost(const ts_network *network, uint32_t link, uint32_t from) {
    return network->low[link] == from ? network->up[link] : network->down[link];
}

/* A crossing is twice a link, plus 1 if it runs downwards. */
static inline double ts_crossing_cost(const ts_network *network, uint32_t crossing) {
    return (crossing & 1 ? network->down : network->up)[crossing >> 1];
}

static inline uint32_t ts_crossing_edge(const ts_network *network, uint32_t crossing) {
    return (crossing & 1 ? network->down_edge : network->up_edge)[crossing >> 1];
}

static inline uint32_t ts_crossing_end(const ts_network *network, uint32_t crossing) {
    return (crossing & 1 ? network->low : network->high)[crossing >> 1];
}

void ts_network_store(ts_network *network, ts_store *store);

#endif
