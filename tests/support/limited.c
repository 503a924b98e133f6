#include "limited.h"

#include "base/random.h"
#include <math.h>
#include <stdlib.h>

typedef struct features {
    bool all_limited, negative, minimums, node_limits, supply_costs, own_graph, no_factor;
    double cost_unit, amount_unit;
} features;

static bool one_in(uint64_t *seed, uint32_t count) {
    return ts_random_below(seed, count) == 0;
}

static ts_graph *limited_graph(limited_town plan, features has, uint64_t *seed) {
    ts_graph *streets = town_graph((town){plan.side, *seed, .one_way = true}), *graph;
    uint32_t count = ts_graph_edge_count(streets);
    ts_edge *edges = calloc(count, sizeof *edges);
    ts_edge_limits *limits = calloc(count, sizeof *limits);
    assert_true(edges && limits);
    for (uint32_t e = 0; edges && limits && e < count; e++) {
        edges[e] = ts_graph_edge(streets, e);
        bool few = one_in(seed, count / 4), negative = few && has.negative && one_in(seed, 2);
        edges[e].cost *= negative ? -has.cost_unit : has.cost_unit;
        edges[e].reverse_cost = negative ? INFINITY : edges[e].reverse_cost * has.cost_unit;
        double capacity = INFINITY;
        if (few || has.all_limited)
            capacity = (2 + ts_random_below(seed, 30)) * has.amount_unit;
        limits[e] = (ts_edge_limits){capacity, capacity, few && has.minimums ? has.amount_unit : 0};
    }
    assert_int_equal(
        ts_graph_from_limited_edges(plan.side * plan.side, edges, limits, count, &graph, NULL),
        TS_OK);
    ts_graph_free(streets);
    free(edges);
    free(limits);
    return graph;
}

static void draw_entries(limited_town plan, features has, uint64_t *seed, limited_instance *drawn) {
    bool balanced = drawn->request.balance == TS_BALANCE_STRICT;
    for (unsigned side = 0; side < 2; side++) {
        for (uint32_t i = 0; i < plan.entries; i++) {
            drawn->nodes[side][i] = ts_random_below(seed, plan.side * plan.side);
            drawn->amounts[side][i] = side && balanced
                                          ? drawn->amounts[0][i]
                                          : (1 + ts_random_below(seed, 20)) * has.amount_unit;
            drawn->prices[side][i] = ts_random_below(seed, side ? 400 : 50) * has.cost_unit;
        }
    }
    for (uint32_t i = 0; i < LIMITED_NODES; i++) {
        drawn->limited_nodes[i] = ts_random_below(seed, plan.side * plan.side);
        drawn->node_capacities[i] = ts_random_below(seed, 30) * has.amount_unit;
    }
}

void draw_limited(limited_town plan, limited_instance *drawn) {
    static const double units[] = {1, 1, 0.25, 1 / 3.0};
    uint64_t seed = plan.seed;
    features has = {.cost_unit = units[ts_random_below(&seed, 4)]};
    has.amount_unit = units[ts_random_below(&seed, 4)];
    bool *flags[] = {&has.all_limited,  &has.negative,  &has.minimums, &has.node_limits,
                     &has.supply_costs, &has.own_graph, &has.no_factor};
    for (size_t i = 0; i < sizeof flags / sizeof *flags; i++)
        *flags[i] = one_in(&seed, 3);
    ts_balance balance = (ts_balance)(plan.seed % (TS_BALANCE_PRICED + 1));
    *drawn = (limited_instance){.made.node_count = plan.side * plan.side};
    ts_prepare_options prepare = {.factor_bytes = has.no_factor};
    assert_int_equal(
        ts_prepare(limited_graph(plan, has, &seed), &prepare, &drawn->made.index, NULL), TS_OK);
    assert_int_equal(ts_workspace_new(drawn->made.index, &drawn->made.workspace, NULL), TS_OK);
    drawn->graph = ts_index_graph(drawn->made.index);
    drawn->request =
        (ts_request){.supply = {plan.entries, drawn->nodes[0], drawn->amounts[0]},
                     .demand = {plan.entries, drawn->nodes[1], drawn->amounts[1]},
                     .want = EVERYTHING | TS_WANT_BOTTLENECKS,
                     .balance = balance,
                     .node_capacities = {has.node_limits ? LIMITED_NODES : 0, drawn->limited_nodes,
                                         drawn->node_capacities},
                     .supply_costs = has.supply_costs ? drawn->prices[0] : NULL,
                     .penalties = balance == TS_BALANCE_PRICED ? drawn->prices[1] : NULL,
                     .graph = has.own_graph ? drawn->graph : NULL};
    draw_entries(plan, has, &seed, drawn);
}
