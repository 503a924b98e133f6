/* Everything that is prepared once. Inside it, a node goes by its rank in the elimination order. */
#ifndef TS_ORACLE_INDEX_H
#define TS_ORACLE_INDEX_H

#include "graph/graph.h"
#include "oracle/cache.h"
#include "oracle/hierarchy.h"

struct ts_index {
    ts_graph *graph;
    uint32_t *rank;    /* of each of the graph's nodes */
    uint32_t *node_at; /* the graph's node of each rank */
    ts_network network;
    uint32_t symmetric;
    uint32_t component_count;
    uint32_t *component; /* of each rank, ignoring directions */
    double *conductance; /* per link: 1 / cost, with a floor under the cost */
    uint32_t factored;   /* whether there is a pattern and a hierarchy */
    ts_pattern pattern;
    ts_hierarchy hierarchy;
    ts_cache *cache;
};

#endif
