/* The upper bound: the cost of a forest's flow. */
#include "solve/certificate.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/sort.h"
#include "solve/dust.h"
#include "solve/simplex/rounding.h"
#include "solve/tuning.h"
#include <math.h>
#include <string.h>

/* INFINITY if the flow uses a closed direction. */
static double cost_of(const ts_network *network, uint32_t begin, uint32_t end,
                      const int64_t *flow) {
    /* Dearer than any plan, and unlike INFINITY it gives 0 on an empty link. */
    const double closed = 1e200;
    long double cost = 0;
    for (uint32_t block = begin; block < end; block += TS_COST_BLOCK) {
        double sum = 0;
        for (uint32_t link = block; link < end && link < block + TS_COST_BLOCK; link++) {
            double unit_cost =
                ts_min(ts_crossing_cost(network, 2 * link + (flow[link] < 0)), closed);
            sum += fabs((double)flow[link]) * unit_cost;
        }
        cost += sum;
    }
    return cost < closed ? (double)cost : INFINITY;
}

static void keep_flow(ts_certificate *best, const int64_t *flow) {
    uint32_t link_count = best->problem->metric->network.link_count;
    memcpy(best->added_flow, flow + link_count, best->problem->overlay.link_count * sizeof *flow);
    if (!best->plan.used)
        return;
    memcpy(best->plan.flow, flow, link_count * sizeof *flow);
    memset(best->plan.used, 0, (link_count / 64 + 1) * sizeof *best->plan.used);
    for (uint32_t link = 0; link < link_count; link++)
        best->plan.used[link / 64] |= (uint64_t)(flow[link] != 0) << link % 64;
}

ts_code ts_offer_tree(ts_certificate *best, const ts_tree *tree, ts_dropped dropped) {
    const ts_problem *problem = best->problem;
    if (!ts_tree_is_balanced(tree))
        return TS_OK;
    const ts_network *own = &problem->metric->network, *all = &problem->network;
    ts_mark mark = ts_arena_mark(problem->scratch);
    int64_t *flow = TS_ZEROS(problem->scratch, int64_t, all->link_count);
    if (!flow)
        return TS_ERR_MEMORY;
    ts_tree_list_flows(tree, all->link_count, flow);
    if (cost_of(all, own->link_count, all->link_count, flow) < INFINITY) {
        if (!ts_overlay_send_back(&problem->overlay, problem->scratch, &problem->terminals, own,
                                  problem->units, flow))
            return TS_ERR_MEMORY;
        double cost = cost_of(own, 0, own->link_count, flow) / problem->terminals.scale;
        if (cost < best->cost) {
            best->cost = cost;
            ts_certificate_drop(best, dropped);
            keep_flow(best, flow);
        }
    }
    ts_arena_release(problem->scratch, mark);
    return TS_OK;
}

ts_code ts_offer_rounded_tree(ts_certificate *best, ts_tree *tree) {
    const ts_problem *problem = best->problem;
    if (problem->terminals.dust.total == 0)
        return ts_offer_tree(best, tree, (ts_dropped){0});
    ts_mark mark = ts_arena_mark(problem->scratch);
    size_t slots = (size_t)tree->node_count + 1;
    ts_tree_renumber(tree);
    /* A simplex may yet start from the tree, and needs all of its flow. */
    ts_tree copy = *tree;
    ts_dropped dropped;
    copy.branch = ts_arena_copy(problem->scratch, tree->branch, slots, slots, sizeof(ts_branch));
    if (!copy.branch ||
        !ts_drop_dust(problem->scratch, &problem->terminals, problem->terminals.node,
                      &problem->network, problem->units, &copy, &dropped))
        return TS_ERR_MEMORY;
    TS_TRY(ts_offer_tree(best, &copy, dropped));
    ts_arena_release(problem->scratch, mark);
    return TS_OK;
}

ts_code ts_offer_flow(ts_certificate *best, const double *flow) {
    const ts_problem *problem = best->problem;
    const ts_network *network = &problem->network;
    ts_mark mark = ts_arena_mark(problem->scratch);
    int64_t *units = TS_NEW(problem->scratch, int64_t, network->link_count);
    uint64_t *order = TS_NEW(problem->scratch, uint64_t, network->link_count);
    ts_tree tree;
    if (!ts_tree_new(problem->scratch, network->node_count, &tree))
        return TS_ERR_MEMORY;
    for (uint32_t link = 0; link < network->link_count; link++) {
        units[link] = ts_flow_units(flow[link] * problem->terminals.scale);
        bool closed = ts_min(network->up[link], network->down[link]) == INFINITY;
        order[link] = ts_keyed(ts_merit_key(closed ? 0 : 1 + fabsf((float)units[link])), link);
    }
    ts_rounding input = {
        network, problem->units, units, order, ts_problem_closed_cost(problem), problem->stop};
    TS_TRY(ts_round(problem->scratch, &input, &tree));
    TS_TRY(ts_offer_rounded_tree(best, &tree));
    ts_arena_release(problem->scratch, mark);
    return TS_OK;
}
