#include "graph/snappable.h"

#include "graph/strong.h"
#include "graph/tuning.h"

/* The size of each node's strong component. */
static uint32_t *component_sizes(const ts_graph *graph, ts_arena *arena) {
    uint32_t n = graph->node_count;
    uint32_t *first = TS_ZEROS(arena, uint32_t, (size_t)n + 2);
    uint32_t *head = TS_NEW(arena, uint32_t, 2 * (size_t)graph->edge_count);
    uint32_t *component = TS_NEW(arena, uint32_t, n);
    uint32_t *size = TS_ZEROS(arena, uint32_t, n);
    if (arena->failed)
        return NULL;
    for (uint32_t e = 0; e < graph->edge_count; e++) {
        ts_edge edge = graph->edges[e];
        first[edge.from + 2] += edge.cost < INFINITY;
        first[edge.to + 2] += edge.reverse_cost < INFINITY;
    }
    for (uint32_t v = 0; v < n; v++)
        first[v + 2] += first[v + 1];
    for (uint32_t e = 0; e < graph->edge_count; e++) {
        ts_edge edge = graph->edges[e];
        if (edge.cost < INFINITY)
            head[first[edge.from + 1]++] = edge.to;
        if (edge.reverse_cost < INFINITY)
            head[first[edge.to + 1]++] = edge.from;
    }
    if (ts_strong_components(arena, n, first, head, component) == TS_NONE)
        return NULL;
    for (uint32_t v = 0; v < n; v++)
        size[component[v]]++;
    for (uint32_t v = 0; v < n; v++)
        component[v] = size[component[v]];
    return component;
}

static bool is_tiny(uint32_t size, uint32_t largest) {
    if (size < TS_TRAP_NODES)
        return size <= largest / TS_TRAP_RATIO;
    return size < TS_ISLAND_NODES && size < largest / TS_ISLAND_RATIO;
}

uint32_t *ts_snappable_nodes(const ts_graph *graph, ts_arena *arena, uint32_t *count) {
    uint32_t *size = component_sizes(graph, arena);
    uint32_t *nodes = TS_NEW(arena, uint32_t, graph->node_count);
    if (!size || !nodes)
        return NULL;
    uint32_t placed = 0, largest = 0, kept = 0;
    for (uint32_t v = 0; v < graph->node_count; v++) {
        if (isnan(graph->points[v].x))
            continue;
        nodes[placed++] = v;
        largest = size[v] > largest ? size[v] : largest;
    }
    for (uint32_t i = 0; i < placed; i++)
        kept += !is_tiny(size[nodes[i]], largest);
    /* Where most nodes are traps, as in lanes from plants to shops, the traps are the network. */
    bool keep_all = 2 * kept < placed;
    *count = 0;
    for (uint32_t i = 0; i < placed; i++)
        if (keep_all || !is_tiny(size[nodes[i]], largest))
            nodes[(*count)++] = nodes[i];
    return nodes;
}
