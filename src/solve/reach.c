/* How much can move at all. Costs play no part, so it is a maximum flow between the strongly
 * connected components, of which a road network has few. */
#include "solve/terminals.h"

#include "base/error.h"
#include "solve/exact.h"
#include "solve/simplex.h"
#include <math.h>
#include <stdlib.h>

/* Real amounts that one-way edges strand are rounding, up to this part of the total. */
static const double stranded_tolerance = 1e-9;

typedef struct reach {
    const ts_network *parts;
    int64_t *left; /* per part: its net amount, and then what stays */
    int64_t *flow; /* per link between parts */
} reach;

/* An extra node takes any supply and meets any demand, at a cost of 1. */
static ts_code move_most(ts_arena *scratch, const reach *work, ts_stop stop) {
    const ts_network *parts = work->parts;
    ts_network network = *parts;
    uint32_t extra = network.node_count++;
    ts_tree tree;
    if (!ts_network_reserve(scratch, &network, parts->link_count + extra) ||
        !ts_tree_new(scratch, network.node_count, &tree))
        return TS_ERR_MEMORY;
    for (uint32_t part = 0; part < extra; part++) {
        int64_t net = work->left[part];
        work->left[extra] -= net;
        if (net)
            ts_network_append(&network, part, extra, net > 0 ? 1 : INFINITY,
                              net < 0 ? 1 : INFINITY);
    }
    TS_TRY(ts_plant_cold(scratch, parts, &network, work->left, stop, &tree));
    ts_simplex *simplex = ts_simplex_new(scratch, &network, (ts_cost_range){2, 1, 1}, &tree, stop);
    if (!simplex)
        return TS_ERR_MEMORY;
    TS_TRY(simplex->run(simplex, UINT64_MAX));
    ts_tree_list_flows(&tree, parts->link_count, work->flow);
    for (uint32_t link = 0; link < parts->link_count; link++) {
        work->left[parts->low[link]] -= work->flow[link];
        work->left[parts->high[link]] += work->flow[link];
    }
    return TS_OK;
}

/* The surplus region is all that unused supply could still get to, by an edge or by undoing a
 * flow. The deficit region is the same against the edges. */
static void flood(const reach *work, int8_t kind, uint32_t *queue, int8_t *region) {
    const ts_network *parts = work->parts;
    uint32_t count = 0;
    for (uint32_t part = 0; part < parts->node_count; part++) {
        if (work->left[part] * kind > 0) {
            region[part] = kind;
            queue[count++] = part;
        }
    }
    while (count) {
        uint32_t part = queue[--count];
        for (uint32_t i = parts->first[part]; i < parts->first[part + 1]; i++) {
            struct ts_incidence next = parts->incident[i];
            double cost = ts_link_cost(parts, next.link, kind == TS_SURPLUS ? part : next.node);
            if (!region[next.node] && (cost < INFINITY || work->flow[next.link])) {
                region[next.node] = kind;
                queue[count++] = next.node;
            }
        }
    }
}

/* Takes what stays in each part from the part's largest terminal. */
static bool forgive(ts_arena *scratch, const uint32_t *part_of, const reach *work,
                    ts_terminals *terminals) {
    uint32_t *largest = TS_NONES(scratch, work->parts->node_count);
    if (!largest)
        return false;
    for (uint32_t t = 0; t < terminals->count; t++) {
        uint32_t *own = &largest[part_of[terminals->node[t]]];
        if (*own == TS_NONE || llabs(terminals->units[t]) > llabs(terminals->units[*own]))
            *own = t;
    }
    for (uint32_t part = 0; part < work->parts->node_count; part++)
        if (work->left[part])
            terminals->units[largest[part]] -= work->left[part];
    terminals->residue += (double)(terminals->unused + terminals->unmet) / terminals->scale;
    terminals->unused = terminals->unmet = 0;
    return true;
}

static bool mark_regions(ts_arena *arena, ts_arena *scratch, const uint32_t *part_of,
                         const reach *work, ts_terminals *terminals) {
    uint32_t *queue = TS_NEW(scratch, uint32_t, work->parts->node_count);
    terminals->region = TS_ZEROS(arena, int8_t, work->parts->node_count);
    terminals->slack = TS_NEW(arena, int8_t, terminals->count);
    if (!queue || arena->failed)
        return false;
    flood(work, TS_SURPLUS, queue, terminals->region);
    flood(work, TS_DEFICIT, queue, terminals->region);
    for (uint32_t t = 0; t < terminals->count; t++) {
        int8_t region = terminals->region[part_of[terminals->node[t]]];
        terminals->slack[t] = (int8_t)(terminals->units[t] * region > 0 ? region : 0);
    }
    return true;
}

static ts_code find_reach(ts_arena *arena, ts_arena *scratch, const ts_index *index,
                          const ts_request *request, ts_terminals *terminals) {
    const uint32_t *part_of = index->strong.component;
    const ts_network *parts = &index->strong.network;
    reach work = {parts, TS_ZEROS(scratch, int64_t, (size_t)parts->node_count + 1), NULL};
    if (!work.left)
        return TS_ERR_MEMORY;
    double gross = 0;
    for (uint32_t t = 0; t < terminals->count; t++) {
        work.left[parts->node_count > 1 ? part_of[terminals->node[t]] : 0] += terminals->units[t];
        gross += fabs((double)terminals->units[t]);
    }
    bool giving = false, taking = false;
    for (uint32_t t = 0; t < (parts->node_count > 1 ? terminals->count : 1); t++) {
        giving |= work.left[part_of[terminals->node[t]]] > 0;
        taking |= work.left[part_of[terminals->node[t]]] < 0;
    }
    if (!giving && !taking)
        return TS_OK;
    work.flow = TS_ZEROS(scratch, int64_t, parts->link_count);
    if (!work.flow)
        return TS_ERR_MEMORY;
    if (giving && taking && parts->link_count)
        TS_TRY(move_most(scratch, &work, request->stop));
    for (uint32_t part = 0; part < parts->node_count; part++)
        *(work.left[part] > 0 ? &terminals->unused : &terminals->unmet) += llabs(work.left[part]);
    double stays = (double)(terminals->unused + terminals->unmet);
    bool partial = request->balance == TS_BALANCE_PARTIAL;
    if (stays == 0)
        return TS_OK;
    if (!terminals->whole &&
        stays <= (partial ? terminals->dust.total : stranded_tolerance * gross))
        return forgive(scratch, part_of, &work, terminals) ? TS_OK : TS_ERR_MEMORY;
    if (!mark_regions(arena, scratch, part_of, &work, terminals))
        return TS_ERR_MEMORY;
    return partial ? TS_OK : TS_ERR_INFEASIBLE;
}

ts_code ts_terminals_reach(ts_arena *arena, ts_arena *scratch, const ts_index *index,
                           const ts_request *request, ts_terminals *terminals) {
    ts_mark mark = ts_arena_mark(scratch);
    ts_code code = terminals->count ? find_reach(arena, scratch, index, request, terminals) : TS_OK;
    ts_arena_release(scratch, mark);
    return code;
}
