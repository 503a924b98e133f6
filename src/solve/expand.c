#include "solve/expand.h"

#include "base/bits.h"
#include "base/sets.h"
#include "base/sort.h"
#include "solve/rounding.h"
#include <math.h>

void ts_plan_add_step(ts_plan *plan, const ts_shortcut *paths, uint32_t step, int64_t units,
                      uint32_t *stack) {
    stack[0] = step;
    for (size_t depth = 1; depth;) {
        uint32_t crossing = paths ? ts_next_crossing(paths, stack, &depth) : stack[--depth];
        uint32_t link = crossing >> 1;
        int64_t before = ts_bits_has(plan->used, link) ? plan->flow[link] : 0;
        plan->flow[link] = before + (crossing & 1 ? -units : units);
        ts_bits_add(plan->used, link);
    }
}

/* The links with flow, as a network of their own. */
typedef struct support {
    ts_network network;
    uint32_t *link_of;
    int64_t *flow;
} support;

static bool collect(const ts_job *job, support *part) {
    const ts_network *network = job->network;
    const ts_plan *plan = &job->plan;
    uint32_t limit = network->link_count, count = 0;
    for (uint32_t link = 0; (link = ts_bits_next(plan->used, link, limit)) < limit; link++)
        count++;
    uint64_t *touched = ts_bits_new(job->scratch, network->node_count);
    uint32_t *number = TS_NEW(job->scratch, uint32_t, network->node_count);
    *part = (support){.link_of = TS_NEW(job->scratch, uint32_t, count),
                      .flow = TS_NEW(job->scratch, int64_t, count)};
    if (!ts_network_reserve(job->scratch, &part->network, count))
        return false;
    for (uint32_t link = 0; (link = ts_bits_next(plan->used, link, limit)) < limit; link++) {
        uint32_t ends[2] = {network->low[link], network->high[link]};
        for (unsigned end = 0; end < 2; end++) {
            if (!ts_bits_has(touched, ends[end]))
                number[ends[end]] = part->network.node_count++;
            ts_bits_add(touched, ends[end]);
        }
        uint32_t own = ts_network_append(&part->network, number[ends[0]], number[ends[1]],
                                         network->up[link], network->down[link]);
        part->link_of[own] = link;
        part->flow[own] = plan->flow[link];
    }
    return true;
}

static bool cancel_cycles(const ts_job *job, const support *part) {
    const ts_network *network = &part->network;
    int64_t *demand = TS_ZEROS(job->scratch, int64_t, network->node_count);
    uint64_t *order = TS_NEW(job->scratch, uint64_t, network->link_count);
    ts_tree tree;
    if (!ts_tree_new(job->scratch, network->node_count, &tree))
        return false;
    for (uint32_t link = 0; link < network->link_count; link++) {
        demand[network->low[link]] = ts_wrapping_add(demand[network->low[link]], part->flow[link]);
        demand[network->high[link]] =
            ts_wrapping_add(demand[network->high[link]], -part->flow[link]);
        order[link] = ts_keyed(part->flow[link] == 0, link);
    }
    ts_rounding input = {network, demand, part->flow, order, 2 * job->view->costs.total + 1, {0}};
    if (ts_round(job->scratch, &input, &tree) != TS_OK)
        return false;
    for (uint32_t link = 0; link < network->link_count; link++)
        part->flow[link] = 0;
    ts_tree_list_flows(&tree, network->link_count, part->flow);
    return true;
}

bool ts_plan_untangle(ts_job *job) {
    ts_mark mark = ts_arena_mark(job->scratch);
    support part;
    if (!collect(job, &part))
        return false;
    const ts_network *network = &part.network;
    uint32_t *sets = ts_sets_new(job->scratch, network->node_count);
    bool forest = true;
    for (uint32_t link = 0; sets && forest && link < network->link_count; link++)
        forest = ts_sets_join(sets, network->low[link], network->high[link]);
    if (!sets || (!forest && !cancel_cycles(job, &part)))
        return false;
    long double cost = 0;
    for (uint32_t link = 0; link < network->link_count; link++) {
        int64_t flow = job->plan.flow[part.link_of[link]] = part.flow[link];
        if (flow)
            cost += fabsl((long double)flow) * ts_crossing_cost(network, 2 * link + (flow < 0));
    }
    job->cost = (double)(cost * job->terminals.unit);
    ts_arena_release(job->scratch, mark);
    return true;
}
