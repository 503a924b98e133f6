#include "solve/send_back.h"

/* What arrives at `node` by a link. On the side of demand, flows count backwards. */
static int64_t arriving(const int64_t *flow, int side, uint32_t node, struct ts_incidence by) {
    return flow[by.link] * (by.node < node ? side : -side);
}

bool ts_send_back(ts_arena *scratch, ts_partial_flow work, int side) {
    const ts_network *network = work.network;
    ts_mark mark = ts_arena_mark(scratch);
    /* Per node: the links downstream that are still to be handled. */
    uint32_t *waiting = TS_NEW(scratch, uint32_t, network->node_count);
    uint32_t *ready = TS_NEW(scratch, uint32_t, network->node_count), count = 0;
    if (scratch->failed)
        return false;
    for (uint32_t v = 0; v < network->node_count; v++) {
        waiting[v] = 0;
        for (uint32_t i = network->first[v]; i < network->first[v + 1]; i++)
            waiting[v] += arriving(work.flow, side, v, network->incident[i]) < 0;
        if (!waiting[v])
            ready[count++] = v;
    }
    while (count) {
        uint32_t v = ready[--count];
        int64_t own = work.units[v] * side > 0 ? work.units[v] * side : 0;
        for (uint32_t i = network->first[v]; i < network->first[v + 1]; i++) {
            struct ts_incidence by = network->incident[i];
            int64_t back = arriving(work.flow, side, v, by), over = work.staying[v] * side - own;
            if (back <= 0)
                continue;
            back = over <= 0 ? 0 : over < back ? over : back;
            work.flow[by.link] -= back * (by.node < v ? side : -side);
            work.staying[v] -= back * side;
            work.staying[by.node] += back * side;
            if (!--waiting[by.node])
                ready[count++] = by.node;
        }
    }
    ts_arena_release(scratch, mark);
    return true;
}
