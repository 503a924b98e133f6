#include "index/condensation.h"

#include "graph/strong.h"
#include <math.h>

bool ts_condense(ts_arena *arena, ts_arena *scratch, const ts_network *network,
                 ts_condensation *condensation) {
    ts_mark mark = ts_arena_mark(scratch);
    uint32_t *component = condensation->component = TS_NEW(arena, uint32_t, network->node_count);
    uint32_t *first = TS_ZEROS(scratch, uint32_t, (size_t)network->node_count + 1);
    uint32_t *head = TS_NEW(scratch, uint32_t, 2 * (size_t)network->link_count);
    if (arena->failed || scratch->failed)
        return false;
    for (uint32_t v = 0, arcs = 0; v < network->node_count; v++) {
        for (uint32_t i = network->first[v]; i < network->first[v + 1]; i++) {
            struct ts_incidence next = network->incident[i];
            if (ts_crossing_cost(network, 2 * next.link + (next.node < v)) < INFINITY)
                head[arcs++] = next.node;
        }
        first[v + 1] = arcs;
    }
    uint32_t count = ts_strong_components(scratch, network->node_count, first, head, component);
    ts_edge *between = TS_NEW(scratch, ts_edge, network->link_count);
    if (scratch->failed)
        return false;
    uint32_t between_count = 0;
    for (uint32_t v = 0; v < network->node_count; v++)
        for (uint32_t arc = first[v]; arc < first[v + 1]; arc++)
            if (component[v] != component[head[arc]])
                between[between_count++] =
                    (ts_edge){component[v], component[head[arc]], 0, INFINITY};
    bool built = ts_network_build(arena, scratch, count, between, between_count, NULL,
                                  &condensation->network);
    ts_arena_release(scratch, mark);
    return built;
}
