#include "solve/columns/plan.h"

#include "base/bits.h"
#include "base/sets.h"
#include "base/sort.h"
#include "solve/limits/bounds.h"
#include "solve/simplex/rounding.h"
#include <math.h>
#include <stdlib.h>

/* The plan is small and strewn over a large graph, so what will be read is asked for early. */
static void add_crossing(const ts_network *network, const ts_plan *plan, uint32_t crossing,
                         int64_t units) {
    uint32_t link = crossing >> 1;
    int64_t before = ts_bits_has(plan->used, link) ? plan->flow[link] : 0;
    plan->flow[link] = before + (crossing & 1 ? -units : units);
    ts_bits_add(plan->used, link);
    __builtin_prefetch(&network->low[link]);
    __builtin_prefetch(&network->high[link]);
    __builtin_prefetch(&(crossing & 1 ? network->down : network->up)[link]);
    __builtin_prefetch(&(crossing & 1 ? network->down_edge : network->up_edge)[link]);
}

void ts_plan_add_path(ts_certificate *best, const uint32_t *crossings, size_t count,
                      int64_t units) {
    for (size_t i = 0; i < count; i++)
        add_crossing(&best->problem->metric->network, &best->plan, crossings[i], units);
}

bool ts_plan_add_assumed(ts_certificate *best, const uint32_t *crossings, size_t count,
                         int64_t units) {
    const ts_graph *graph = best->problem->index->graph;
    for (size_t i = 0; i < count; i++) {
        ts_flow step = ts_problem_flow(best->problem, crossings[i] >> 1, crossings[i] & 1 ? -1 : 1);
        if (ts_graph_reverse_assumed(graph, step.edge) &&
            graph->edges[step.edge].from != step.from) {
            ts_plan_add_path(best, crossings + i, 1, units);
            return true;
        }
    }
    return false;
}

/* The links with flow, as a network of their own: the metric's, and then those of the limits that
 * are not full. Its costs are set only if it has a cycle. */
typedef struct support {
    ts_network network;
    uint32_t first_limited;
    uint32_t *link_of;
    int64_t *flow;
} support;

/* Their added nodes follow the ranks. Returns the new number of links. */
static uint32_t collect_limited(const ts_certificate *best, support *part) {
    const ts_problem *problem = best->problem;
    const ts_limits *limits = problem->limits;
    uint32_t count = part->first_limited, ranks = problem->metric->network.node_count;
    for (uint32_t link = 0; limits && link < limits->network.link_count; link++) {
        int64_t flow = best->added_flow[link];
        uint32_t high = limits->network.high[link];
        if (!flow || llabs(flow) == limits->capacity[2 * link + (flow < 0)])
            continue;
        part->link_of[count] = link;
        part->flow[count] = flow;
        part->network.low[count] = problem->terminals.node[limits->network.low[link]];
        part->network.high[count++] = high < limits->first_added
                                          ? problem->terminals.node[high]
                                          : ranks + high - limits->first_added;
    }
    return count;
}

static bool collect(const ts_certificate *best, support *part) {
    const ts_problem *problem = best->problem;
    const ts_plan *plan = &best->plan;
    const ts_network *network = &problem->metric->network;
    uint32_t count = ts_bits_count(plan->used, network->link_count), next = 0;
    uint32_t nodes =
        network->node_count + (problem->limits ? problem->limits->network.node_count : 0);
    uint32_t most = count + (problem->limits ? problem->limits->network.link_count : 0);
    uint64_t *touched = ts_bits_new(problem->scratch, nodes);
    uint32_t *number = TS_NEW(problem->scratch, uint32_t, nodes);
    *part = (support){.first_limited = count,
                      .link_of = TS_NEW(problem->scratch, uint32_t, most),
                      .flow = TS_NEW(problem->scratch, int64_t, most)};
    if (!ts_network_reserve(problem->scratch, &part->network, most))
        return false;
    uint32_t *ends[2] = {part->network.low, part->network.high};
    for (uint32_t own = 0; own < count; own++) {
        uint32_t link = part->link_of[own] = ts_bits_next(plan->used, next, network->link_count);
        next = link + 1;
        part->flow[own] = plan->flow[link];
        ends[0][own] = network->low[link];
        ends[1][own] = network->high[link];
        for (unsigned end = 0; end < 2; end++) {
            __builtin_prefetch(&number[ends[end][own]], 1);
            __builtin_prefetch(&problem->index->topology.node_at[ends[end][own]]);
        }
    }
    count = collect_limited(best, part);
    for (uint32_t i = 0; i < 2 * count; i++) {
        uint32_t *node = &ends[i % 2][i / 2];
        bool fresh = !ts_bits_has(touched, *node);
        ts_bits_add(touched, *node);
        *node = number[*node] = fresh ? part->network.node_count : number[*node];
        part->network.node_count += fresh;
    }
    part->network.link_count = count;
    return true;
}

static bool new_tree(const ts_problem *problem, const support *part, ts_tree *tree) {
    const ts_network *network = &part->network;
    if (!problem->limits)
        return ts_tree_new(problem->scratch, network->node_count, tree);
    int64_t *capacity = TS_NEW(problem->scratch, int64_t, 2 * (size_t)network->link_count);
    for (uint32_t crossing = 0; capacity && crossing < 2 * network->link_count; crossing++) {
        uint32_t own = 2 * part->link_of[crossing >> 1] + (crossing & 1);
        capacity[crossing] = crossing >> 1 >= part->first_limited ? problem->limits->capacity[own]
                             : ts_crossing_cost(&problem->metric->network, own) < INFINITY
                                 ? TS_NO_CAPACITY
                                 : 0;
    }
    return ts_tree_new_limited(problem->scratch, network->node_count,
                               (ts_capacities){network->link_count, capacity}, tree);
}

static bool cancel_cycles(const ts_problem *problem, const support *part) {
    const ts_network *network = &part->network;
    int64_t *demand = TS_ZEROS(problem->scratch, int64_t, network->node_count);
    uint64_t *order = TS_NEW(problem->scratch, uint64_t, network->link_count);
    ts_tree tree;
    if (!new_tree(problem, part, &tree))
        return false;
    for (uint32_t link = 0; link < network->link_count; link++) {
        demand[network->low[link]] = ts_wrapping_add(demand[network->low[link]], part->flow[link]);
        demand[network->high[link]] =
            ts_wrapping_add(demand[network->high[link]], -part->flow[link]);
        const ts_network *source =
            link < part->first_limited ? &problem->metric->network : &problem->limits->network;
        network->up[link] = source->up[part->link_of[link]];
        network->down[link] = source->down[part->link_of[link]];
        order[link] = ts_keyed(part->flow[link] == 0, link);
    }
    ts_rounding input = {network, demand, part->flow, order, ts_problem_closed_cost(problem), {0}};
    if (ts_round(problem->scratch, &input, &tree) != TS_OK)
        return false;
    for (uint32_t link = 0; link < network->link_count; link++)
        part->flow[link] = 0;
    ts_tree_list_flows(&tree, network->link_count, part->flow);
    return true;
}

bool ts_plan_untangle(ts_certificate *best) {
    const ts_problem *problem = best->problem;
    ts_mark mark = ts_arena_mark(problem->scratch);
    support part;
    if (!collect(best, &part))
        return false;
    const ts_network *network = &part.network;
    uint32_t *sets = ts_sets_new(problem->scratch, network->node_count);
    bool forest = true;
    for (uint32_t link = 0; sets && forest && link < network->link_count; link++)
        forest = ts_sets_join(sets, network->low[link], network->high[link]);
    if (!sets || (!forest && !cancel_cycles(problem, &part)))
        return false;
    long double cost = 0;
    for (uint32_t link = part.first_limited; link < network->link_count; link++)
        best->added_flow[part.link_of[link]] = part.flow[link];
    for (uint32_t link = 0; link < part.first_limited; link++) {
        int64_t flow = best->plan.flow[part.link_of[link]] = part.flow[link];
        if (flow)
            cost +=
                fabsl((long double)flow) *
                ts_crossing_cost(&problem->metric->network, 2 * part.link_of[link] + (flow < 0));
    }
    best->cost = (double)(cost / problem->terminals.scale);
    if (problem->limits)
        best->cost += ts_cost_sum(ts_limited_cost(problem, best->added_flow));
    ts_arena_release(problem->scratch, mark);
    return true;
}
