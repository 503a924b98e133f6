/* The optimal potentials that lie closest together. Define PRICE, then include this. */
#ifndef TS_SOLVE_SIMPLEX_SETTLE_H
#define TS_SOLVE_SIMPLEX_SETTLE_H

#include "base/error.h"
#include "solve/simplex/prices.h"
#include <stdlib.h>

typedef struct settling {
    const solver *self;
    ts_network network; /* with incidences */
    uint8_t *loaded;    /* per link: 1 if it carries flow upwards, 2 if downwards */
    price *change;      /* per node */
    heap queue;
} settling;

/* Lowering a node drags down those with an arc to it, and those that it sends flow to. */
static void drag(settling *work, uint32_t node) {
    const solver *self = work->self;
    for (uint32_t i = work->network.first[node]; i < work->network.first[node + 1]; i++) {
        struct ts_incidence next = work->network.incident[i];
        bool down = work->network.low[next.link] == node; /* the way from there to here */
        price reduced_cost =
            outside_price(self, 2 * next.link + down,
                          ts_along(down, ts_tree_resting(self->common.tree, next.link)));
        if (work->loaded[next.link] == 1 + !down)
            reduced_cost = 0;
        else if (reduced_cost == NEVER)
            continue;
        else
            reduced_cost -= potential_of(self, next.node) - potential_of(self, node);
        if (work->change[node] + reduced_cost < work->change[next.node]) {
            work->change[next.node] = work->change[node] + reduced_cost;
            heap_push(&work->queue, work->change[next.node], next.node);
        }
    }
}

/* Doubles are finest near 0, and that matters most where the most flows. */
static price choose_zero(const ts_tree *tree, const price *potential) {
    uint32_t busiest = 1;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++)
        busiest =
            llabs(tree->branch[slot].flow) > llabs(tree->branch[busiest].flow) ? slot : busiest;
    price zero = potential[tree->node_of[busiest]];
    double gain = 0;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        price own = potential[tree->node_of[slot]];
        gain += fabs((double)tree->branch[slot].flow) *
                (fabs((double)own) - fabs((double)(own - zero)));
    }
    return gain > 0 ? zero : 0;
}

/* Dijkstra's algorithm on reduced costs, from potentials that are all 0. */
static ts_code settle(const ts_simplex *simplex, double *potential) {
    ts_arena *arena = simplex->arena;
    const ts_tree *tree = simplex->tree;
    ts_mark mark = ts_arena_mark(arena);
    settling work = {(const solver *)simplex, *simplex->network, NULL, NULL, {NULL, 0}};
    work.loaded = TS_ZEROS(arena, uint8_t, work.network.link_count);
    work.change = TS_NEW(arena, price, tree->node_count);
    work.queue.entries = TS_NEW(arena, heap_entry, 4 * (size_t)work.network.link_count);
    if (!ts_network_connect(arena, &work.network))
        return TS_ERR_MEMORY;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        uint32_t crossing = ts_tree_flow_crossing(tree, slot), node = tree->node_of[slot];
        if (tree->branch[slot].flow && tree->branch[slot].parent)
            work.loaded[crossing >> 1] = (uint8_t)(1 + (crossing & 1));
        work.change[node] = -potential_of(work.self, node);
    }
    size_t steps = 0;
    for (uint32_t v = 0; v < tree->node_count || work.queue.count; steps += TS_MISS_STEPS) {
        if (ts_stop_due(simplex->stop, &steps))
            return TS_ERR_STOPPED;
        if (v < tree->node_count) {
            drag(&work, v++);
            continue;
        }
        heap_entry lowest = heap_pop(&work.queue);
        if (lowest.key == work.change[lowest.node])
            drag(&work, lowest.node);
    }
    for (uint32_t v = 0; v < tree->node_count; v++)
        work.change[v] += potential_of(work.self, v);
    price zero = choose_zero(tree, work.change);
    for (uint32_t v = 0; v < tree->node_count; v++)
        potential[v] = (double)(work.change[v] - zero) / simplex->scale;
    ts_arena_release(arena, mark);
    return TS_OK;
}

#endif
