/* Dijkstra's algorithm on a four-way heap that keeps outdated entries instead of moving them. */
#include "index/dijkstra.h"

#include "base/error.h"
#include "base/numbers.h"
#include "index/tuning.h"
#include <math.h>

#define HEAP_KEY double
#include "base/heap.h"

/* The largest sum whose difference from `label` does not come out above `cost`. */
static double add_down(double label, double cost) {
    double sum = label + cost;
    while (sum - label > cost)
        sum = nextafter(sum, -INFINITY);
    return sum;
}

static inline void relax(const ts_network *network, const ts_search *search, heap *queue,
                         uint32_t node) {
    double *label = search->label, reached = label[node];
    const double *const cost[2] = {network->down, network->up};
    for (uint32_t i = network->first[node]; i < network->first[node + 1]; i++) {
        struct ts_incidence next = network->incident[i];
        double step = cost[(node < next.node) != search->backward][next.link];
        if (!(label[next.node] - reached > step))
            continue;
        label[next.node] = add_down(reached, step);
        if (search->via)
            search->via[next.node] = next.link;
        heap_push(queue, label[next.node], next.node);
    }
}

ts_code ts_dijkstra(ts_arena *scratch, const ts_network *network, const ts_search *search) {
    ts_mark mark = ts_arena_mark(scratch);
    /* Each direction of a link is relaxed at most twice: from a head start, and when final. */
    heap queue = {.entries = TS_NEW(scratch, heap_entry, 4 * (size_t)network->link_count)};
    bool *starts = TS_NEW(scratch, bool, network->node_count);
    if (!queue.entries || !starts)
        return TS_ERR_MEMORY;
    for (uint32_t v = 0; v < network->node_count; v++)
        starts[v] = search->label[v] < INFINITY;
    /* Only nodes that something improves enter the heap, so nearly feasible labels cost little. */
    ts_code code = TS_OK;
    for (uint32_t v = 0; v < network->node_count && code == TS_OK; v++) {
        if (starts[v])
            relax(network, search, &queue, v);
        if ((v + 1) % TS_START_NODES_PER_POLL == 0 && ts_stopped(search->stop))
            code = TS_ERR_STOPPED;
    }
    for (uint32_t step = 1; queue.count && code == TS_OK; step++) {
        heap_entry nearest = heap_pop(&queue);
        if (search->has_goal && nearest.key >= search->label[search->goal])
            break;
        if (nearest.key == search->label[nearest.node])
            relax(network, search, &queue, nearest.node);
        if (step % TS_NODES_PER_POLL == 0 && ts_stopped(search->stop))
            code = TS_ERR_STOPPED;
    }
    ts_arena_release(scratch, mark);
    return code;
}

/* Returns the number of labels that it lowered. */
static size_t relax_all(const ts_network *network, const ts_search *search, bool descending) {
    double *label = search->label;
    const double *up = search->backward ? network->down : network->up;
    const double *down = search->backward ? network->up : network->down;
    size_t lowered = 0;
    for (uint32_t i = 0; i < network->link_count; i++) {
        uint32_t link = descending ? network->link_count - 1 - i : i;
        double *low = &label[network->low[link]], *high = &label[network->high[link]];
        double at_low = *low, at_high = *high;
        lowered += (size_t)(at_low + up[link] < at_high) + (at_high + down[link] < at_low);
        *high = ts_min(at_high, at_low + up[link]);
        *low = ts_min(at_low, at_high + down[link]);
    }
    return lowered;
}

ts_code ts_dijkstra_crowded(ts_arena *scratch, const ts_network *network, const ts_search *search) {
    for (unsigned pass = 0; pass < TS_MOST_PLAIN_PASSES; pass++) {
        if (ts_stopped(search->stop))
            return TS_ERR_STOPPED;
        if (TS_LINKS_PER_HEAP_STEP * relax_all(network, search, pass % 2) < network->link_count &&
            pass)
            break;
    }
    return ts_dijkstra(scratch, network, search);
}
