/* The graph as the solvers see it: no loops, and one link for all edges between two nodes. */
#ifndef TS_ORACLE_NETWORK_H
#define TS_ORACLE_NETWORK_H

#include "base/arena.h"
#include "base/store.h"
#include "transship.h"

/* A link joins a `low` node to a `high` one with a larger number, and flow on it is positive
 * upwards. Links are sorted by `low`, then `high`. */
typedef struct ts_network {
    uint32_t node_count, link_count;
    uint32_t *low, *high;
    double *up, *down;             /* the cheapest cost in each direction; INFINITY if closed */
    uint32_t *up_edge, *down_edge; /* the edge that has that cost, or TS_NONE */
    /* The links at node v are incident[first[v]] up to first[v + 1], each with its other end. */
    uint32_t *first;
    struct ts_incidence {
        uint32_t node, link;
    } * incident;
} ts_network;

/* Merges `edges`, calling node v rank[v] (v itself if `rank` is NULL). The network's arrays come
 * from `arena`, which must not be `scratch`. False if either ran out. */
bool ts_network_build(ts_arena *arena, ts_arena *scratch, uint32_t node_count, const ts_edge *edges,
                      uint32_t edge_count, const uint32_t *rank, ts_network *network);

/* The link between two nodes, or TS_NONE. */
uint32_t ts_network_link(const ts_network *network, uint32_t one, uint32_t other);

/* The cost per unit of crossing `link` from its end `from`. */
static inline double ts_link_cost(const ts_network *network, uint32_t link, uint32_t from) {
    return network->low[link] == from ? network->up[link] : network->down[link];
}

void ts_network_store(ts_network *network, ts_store *store);

#endif
