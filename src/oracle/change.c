/* Closures and changed costs for one request. */
#include "oracle/index.h"

#include "base/error.h"
#include <math.h>

static bool copy_costs(ts_arena *arena, ts_index *changed) {
    ts_network *network = &changed->network;
    uint32_t count = network->link_count;
    network->up = ts_arena_copy(arena, network->up, count, count, sizeof(double));
    network->down = ts_arena_copy(arena, network->down, count, count, sizeof(double));
    network->up_edge = ts_arena_copy(arena, network->up_edge, count, count, sizeof(uint32_t));
    network->down_edge = ts_arena_copy(arena, network->down_edge, count, count, sizeof(uint32_t));
    changed->guide_up = ts_arena_copy(arena, changed->guide_up, count, count, sizeof(float));
    changed->guide_down = ts_arena_copy(arena, changed->guide_down, count, count, sizeof(float));
    return !arena->failed;
}

static uint32_t link_of(const ts_index *index, ts_edge edge) {
    return ts_network_link(&index->network, index->rank[edge.from], index->rank[edge.to]);
}

/* A parallel edge may take over, so the links between touched nodes are made anew from all their
 * edges. */
static bool recost_links(ts_arena *scratch, const ts_request *request, ts_index *changed) {
    const ts_graph *graph = changed->graph;
    uint32_t *change_of = TS_NONES(scratch, graph->edge_count);
    bool *touched = TS_ZEROS(scratch, bool, graph->node_count);
    if (scratch->failed)
        return false;
    for (size_t i = 0; i < request->change_count; i++) {
        ts_edge edge = graph->edges[request->changes[i].edge];
        change_of[request->changes[i].edge] = (uint32_t)i;
        touched[edge.from] = touched[edge.to] = true;
        if (link_of(changed, edge) != TS_NONE)
            ts_link_close(&changed->network, link_of(changed, edge));
    }
    for (uint32_t e = 0; e < graph->edge_count; e++) {
        ts_edge edge = graph->edges[e];
        uint32_t link = touched[edge.from] && touched[edge.to] ? link_of(changed, edge) : TS_NONE;
        if (link == TS_NONE)
            continue;
        if (change_of[e] != TS_NONE) {
            double cost = request->changes[change_of[e]].cost;
            edge.cost = edge.cost < INFINITY ? cost : INFINITY;
            edge.reverse_cost = edge.reverse_cost < INFINITY ? cost : INFINITY;
        }
        ts_link_admit(&changed->network, link, e, edge, changed->rank);
    }
    return true;
}

ts_code ts_index_change(ts_arena *arena, ts_arena *scratch, const ts_index *index,
                        const ts_request *request, ts_index *changed) {
    ts_mark mark = ts_arena_mark(scratch);
    const ts_network *network = &changed->network;
    *changed = *index;
    if (!copy_costs(arena, changed) || !recost_links(scratch, request, changed))
        return TS_ERR_MEMORY;
    ts_arena_release(scratch, mark);
    if (ts_stopped(request->stop))
        return TS_ERR_STOPPED;
    for (size_t i = 0; i < request->change_count; i++) {
        uint32_t link = link_of(index, index->graph->edges[request->changes[i].edge]);
        if (link != TS_NONE) {
            changed->guide_up[link] = ts_guide(index, network->up[link]);
            changed->guide_down[link] = ts_guide(index, network->down[link]);
        }
    }
    changed->symmetric = index->symmetric && ts_survey_symmetric(network);
    changed->costs = ts_survey_costs(network);
    changed->free_links = ts_survey_free_links(network, changed->costs);
    ts_hierarchy_options options = {.symmetric = changed->symmetric,
                                    .free_links = changed->free_links,
                                    .earlier = &index->hierarchy,
                                    .earlier_network = &index->network,
                                    .stop = request->stop};
    return index->factored ? ts_hierarchy_build(arena, scratch, &index->pattern, network, &options,
                                                &changed->hierarchy)
                           : TS_OK;
}
