#include "index/network.h"

#include "base/sort.h"
#include <math.h>

/* The edge between ranks, turned to run upwards. */
static ts_edge upwards(ts_edge edge, const uint32_t *rank) {
    uint32_t from = rank ? rank[edge.from] : edge.from, to = rank ? rank[edge.to] : edge.to;
    return from < to ? (ts_edge){from, to, edge.cost, edge.reverse_cost}
                     : (ts_edge){to, from, edge.reverse_cost, edge.cost};
}

/* The usable edges in the order of their links; NULL if `scratch` ran out. */
static uint64_t *sort_edges(ts_arena *scratch, const ts_edge *edges, uint32_t edge_count,
                            const uint32_t *rank, uint32_t *count) {
    uint64_t *order = TS_NEW(scratch, uint64_t, edge_count);
    if (!order)
        return NULL;
    *count = 0;
    for (uint32_t e = 0; e < edge_count; e++) {
        ts_edge edge = upwards(edges[e], rank);
        if (edge.from != edge.to && (edge.cost < INFINITY || edge.reverse_cost < INFINITY))
            order[(*count)++] = ts_keyed(edge.to, e);
    }
    if (!ts_sort_keyed(scratch, order, *count))
        return NULL;
    for (uint32_t i = 0; i < *count; i++)
        order[i] = ts_keyed(upwards(edges[(uint32_t)order[i]], rank).from, (uint32_t)order[i]);
    return ts_sort_keyed(scratch, order, *count) ? order : NULL;
}

void ts_link_close(ts_network *network, uint32_t link) {
    network->up[link] = network->down[link] = INFINITY;
    network->up_edge[link] = network->down_edge[link] = TS_NONE;
}

void ts_link_admit(ts_network *network, uint32_t link, uint32_t number, ts_edge edge,
                   const uint32_t *rank) {
    edge = upwards(edge, rank);
    /* Negative costs are left to the solver; here their size stands in for them. */
    edge.cost = fabs(edge.cost);
    edge.reverse_cost = fabs(edge.reverse_cost);
    if (edge.cost < network->up[link]) {
        network->up[link] = edge.cost;
        network->up_edge[link] = number;
    }
    if (edge.reverse_cost < network->down[link]) {
        network->down[link] = edge.reverse_cost;
        network->down_edge[link] = number;
    }
}

bool ts_network_connect(ts_arena *arena, ts_network *network) {
    uint32_t *first = TS_ZEROS(arena, uint32_t, (size_t)network->node_count + 2);
    network->incident = TS_NEW(arena, struct ts_incidence, 2 * (size_t)network->link_count);
    if (arena->failed)
        return false;
    for (uint32_t link = 0; link < network->link_count; link++) {
        first[network->low[link] + 2]++;
        first[network->high[link] + 2]++;
    }
    for (uint32_t v = 0; v < network->node_count; v++)
        first[v + 2] += first[v + 1];
    for (uint32_t link = 0; link < network->link_count; link++) {
        uint32_t low = network->low[link], high = network->high[link];
        network->incident[first[low + 1]++] = (struct ts_incidence){high, link};
        network->incident[first[high + 1]++] = (struct ts_incidence){low, link};
    }
    network->first = first;
    return true;
}

bool ts_network_reserve(ts_arena *arena, ts_network *network, uint32_t capacity) {
    uint32_t count = network->link_count;
    network->first = NULL;
    network->low = ts_arena_copy(arena, network->low, count, capacity, sizeof(uint32_t));
    network->high = ts_arena_copy(arena, network->high, count, capacity, sizeof(uint32_t));
    network->up = ts_arena_copy(arena, network->up, count, capacity, sizeof(double));
    network->down = ts_arena_copy(arena, network->down, count, capacity, sizeof(double));
    return !arena->failed;
}

bool ts_network_build(ts_arena *arena, ts_arena *scratch, uint32_t node_count, const ts_edge *edges,
                      uint32_t edge_count, const uint32_t *rank, ts_network *network) {
    ts_mark mark = ts_arena_mark(scratch);
    uint32_t count = 0, link_count = 0;
    uint64_t *order = sort_edges(scratch, edges, edge_count, rank, &count);
    if (!order)
        return false;
    /* Each key becomes its edge's link. */
    ts_edge last = {.from = TS_NONE};
    for (uint32_t i = 0; i < count; i++) {
        ts_edge edge = upwards(edges[(uint32_t)order[i]], rank);
        link_count += edge.from != last.from || edge.to != last.to;
        order[i] = ts_keyed(link_count - 1, (uint32_t)order[i]);
        last = edge;
    }
    *network = (ts_network){.node_count = node_count};
    network->up_edge = TS_NEW(arena, uint32_t, link_count);
    network->down_edge = TS_NEW(arena, uint32_t, link_count);
    if (!ts_network_reserve(arena, network, link_count))
        return false;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t link = (uint32_t)(order[i] >> 32), e = (uint32_t)order[i];
        if (link == network->link_count) {
            ts_edge edge = upwards(edges[e], rank);
            ts_link_close(network, ts_network_append(network, edge.from, edge.to, 0, 0));
        }
        ts_link_admit(network, link, e, edges[e], rank);
    }
    ts_arena_release(scratch, mark);
    return ts_network_connect(arena, network);
}

uint32_t ts_network_link(const ts_network *network, uint32_t one, uint32_t other) {
    uint32_t begin = network->first[one], end = network->first[one + 1];
    while (begin < end) {
        uint32_t middle = begin + (end - begin) / 2;
        if (network->incident[middle].node == other)
            return network->incident[middle].link;
        if (network->incident[middle].node < other)
            begin = middle + 1;
        else
            end = middle;
    }
    return TS_NONE;
}

void ts_network_store(ts_network *network, ts_store *store) {
    TS_STORE_VALUE(store, network->node_count);
    TS_STORE_VALUE(store, network->link_count);
    TS_STORE_ARRAY(store, network->low, network->link_count);
    TS_STORE_ARRAY(store, network->high, network->link_count);
    TS_STORE_ARRAY(store, network->up, network->link_count);
    TS_STORE_ARRAY(store, network->down, network->link_count);
    TS_STORE_ARRAY(store, network->up_edge, network->link_count);
    TS_STORE_ARRAY(store, network->down_edge, network->link_count);
    TS_STORE_ARRAY(store, network->first, (size_t)network->node_count + 1);
    TS_STORE_ARRAY(store, network->incident, 2 * (size_t)network->link_count);
}
