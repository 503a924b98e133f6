/* Amounts and costs that span more decades than a double holds. */
#include "../support/instances.h"

#include "base/random.h"
#include <math.h>

static instance instance_on(const ts_edge *edges, uint32_t edge_count, uint32_t node_count) {
    instance made = {.node_count = node_count};
    ts_graph *graph;
    assert_int_equal(ts_graph_from_edges(node_count, edges, edge_count, &graph, NULL), TS_OK);
    assert_int_equal(ts_prepare(graph, NULL, &made.index, NULL), TS_OK);
    assert_int_equal(ts_workspace_new(made.index, &made.workspace, NULL), TS_OK);
    return made;
}

static void a_heavy_cheap_flow_beside_a_light_dear_one_is_proven(void **state) {
    (void)state;
    const ts_edge edges[] = {{1, 0, 0.702358464194202, INFINITY},
                             {2, 1, 0.031923180045185712, INFINITY},
                             {3, 2, 687396549622.44983, INFINITY}};
    double net[] = {-3818682151485, 3818682151448, 0, 37};
    instance made = instance_on(edges, 3, 4);
    made.net = net;
    for (int i = 0; i < 3; i++) {
        const ts_method methods[] = {TS_METHOD_AUTO, TS_METHOD_BOOST, TS_METHOD_SIMPLEX};
        prove(&made, (ts_request){.method = methods[i]});
        assert_true(fabs(made.result.cost - 28115756067194.64) < 0.01);
    }
    made.net = NULL;
    instance_free(&made);
}

/* The booster's first potentials are near 1e12 here, where a step of 0.003 rounds up or down. */
static void rounding_never_lifts_a_bound_over_the_optimum(void **state) {
    (void)state;
    const ts_edge edges[] = {{0, 1, 1e12, 1e12}, {1, 2, 1e12, 1e12}};
    double net[] = {-1000, 1000, 0};
    instance made = instance_on(edges, 2, 3);
    made.net = net;
    for (int step = 1; step < 20; step++) {
        ts_edge_change change = {0, 0.001 * step};
        prove(&made,
              (ts_request){.method = TS_METHOD_BOOST, .changes = &change, .change_count = 1});
    }
    made.net = NULL;
    instance_free(&made);
}

/* Leaving dust out of a plan must not take it from the tree that the simplex goes on with. */
static void dust_does_not_strand_the_simplex(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 40; seed++) {
        instance made = instance_of((town){8, seed, .acyclic = true, .prepare.factor_bytes = 1});
        const ts_graph *graph = ts_index_graph(made.index);
        uint32_t ends[2][40];
        double amounts[40];
        for (uint64_t i = 0, chance = seed; i < 40; i++) {
            ts_edge edge =
                ts_graph_edge(graph, ts_random_below(&chance, ts_graph_edge_count(graph)));
            ends[0][i] = edge.from;
            ends[1][i] = edge.to;
            amounts[i] = pow(10, 18 * ts_random_unit(&chance) - 9);
        }
        ts_request request = {
            {40, ends[0], amounts}, {40, ends[1], amounts}, .method = TS_METHOD_BOOST};
        assert_int_equal(ts_solve(made.workspace, &request, &made.result, NULL), TS_OK);
        assert_int_equal(made.result.status, TS_OPTIMAL);
        instance_free(&made);
    }
}

static void whole_totals_are_compared_exactly(void **state) {
    (void)state;
    const ts_edge edges[] = {{0, 1, 1, 1}, {2, 3, 1, 1}};
    instance made = instance_on(edges, 2, 4);
    /* Beyond 2^53, each side's total rounds, and differently in each order. */
    const uint32_t sources[] = {0, 0, 2, 2}, sinks[] = {1, 1, 3, 3};
    const double supply[] = {0x1p53, 1, 1, 1};
    double demand[] = {0x1p53 - 1, 2, 1, 1};
    ts_request request = {.supply = {4, sources, supply}, .demand = {4, sinks, demand}};
    assert_int_equal(ts_solve(made.workspace, &request, &made.result, NULL), TS_OK);
    demand[1] = 1;
    assert_int_equal(ts_solve(made.workspace, &request, &made.result, NULL), TS_ERR_UNBALANCED);
    /* The totals are equal here, and the islands' own round apart. */
    demand[3] = 2;
    assert_int_equal(ts_solve(made.workspace, &request, &made.result, NULL), TS_ERR_INFEASIBLE);
    assert_true(made.result.stranded_surplus == 1);
    instance_free(&made);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_heavy_cheap_flow_beside_a_light_dear_one_is_proven),
        cmocka_unit_test(rounding_never_lifts_a_bound_over_the_optimum),
        cmocka_unit_test(dust_does_not_strand_the_simplex),
        cmocka_unit_test(whole_totals_are_compared_exactly),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
