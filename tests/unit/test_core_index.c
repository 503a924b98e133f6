/* The parts of the index, each against its definition. */
#include "../support/instances.h"

#include "index/index.h"
#include <stdlib.h>

static void the_sweep_inverts_the_laplacian(void **state) {
    (void)state;
    instance made = instance_of((town){.side = 80, .one_way = true});
    const ts_index *index = made.index;
    const ts_network *network = &index->metric.network;
    ts_arena arena = {0};
    draw_pairs(&made, 4000, true, 1);
    float *potential = TS_NEW(&arena, float, made.node_count);
    for (uint32_t v = 0; v < made.node_count; v++)
        potential[v] = (float)made.net[v];
    assert_true(index->laplacian.approximator.longest > TS_PANEL_WIDTH);
    ts_approximator_solve(&index->laplacian.approximator, index->avx2, potential,
                          TS_NEW(&arena, float, index->laplacian.approximator.longest));
    for (uint32_t link = 0; link < network->link_count; link++) {
        uint32_t low = network->low[link], high = network->high[link];
        double current = index->laplacian.conductance[link] * (potential[low] - potential[high]);
        made.net[low] -= current;
        made.net[high] += current;
    }
    /* The amounts are about 50, and single precision has seven digits. */
    for (uint32_t v = 0; v < made.node_count; v++)
        assert_true(fabs(made.net[v]) < 0.5);
    ts_arena_free(&arena);
    instance_free(&made);
}

static void the_fill_is_counted_before_it_is_built(void **state) {
    (void)state;
    enum {
        SIDE = 14,
        NODES = SIDE * SIDE
    };
    static bool linked[NODES][NODES];
    instance made = instance_of((town){.side = SIDE, .river = true});
    const ts_network *network = &made.index->metric.network;
    for (uint32_t link = 0; link < network->link_count; link++)
        linked[network->low[link]][network->high[link]] = true;
    for (uint32_t v = 0; v < NODES; v++) {
        uint32_t length = 0;
        for (uint32_t one = v + 1; one < NODES; one++) {
            if (!linked[v][one])
                continue;
            assert_int_equal(ts_pattern_rows(&made.index->topology.pattern, v)[length++], one);
            for (uint32_t other = one + 1; other < NODES; other++)
                linked[one][other] |= linked[v][other];
        }
        assert_int_equal(ts_pattern_length(&made.index->topology.pattern, v), length);
    }
    instance_free(&made);
}

static void lower_labels(const ts_graph *graph, double *label) {
    for (bool lowered = true; lowered;) {
        lowered = false;
        for (uint32_t e = 0; e < ts_graph_edge_count(graph); e++) {
            ts_edge edge = ts_graph_edge(graph, e);
            double onward = label[edge.from] + edge.cost, back = label[edge.to] + edge.reverse_cost;
            lowered |= onward < label[edge.to] || back < label[edge.from];
            label[edge.to] = fmin(label[edge.to], onward);
            label[edge.from] = fmin(label[edge.from], back);
        }
    }
}

static void routes_and_tables_match_bellman_ford(void **state) {
    (void)state;
    enum {
        SIDE = 40,
        NODES = SIDE * SIDE
    };
    static double expected[NODES], table[NODES];
    for (unsigned kind = 0; kind < 6; kind++) {
        instance made =
            instance_of((town){SIDE, kind, .one_way = kind % 3 == 1, .acyclic = kind % 3 == 2,
                               .prepare.factor_bytes = kind / 3});
        for (uint32_t from = 0; from < NODES; from += 331) {
            for (uint32_t v = 0; v < NODES; v++)
                expected[v] = v == from ? 0 : INFINITY;
            lower_labels(ts_index_graph(made.index), expected);
            ts_nodes source = {1, &from};
            for (size_t count = NODES; count > 0; count /= 50) {
                assert_int_equal(ts_distances(made.workspace, source, (ts_nodes){count, NULL},
                                              (ts_stop){0}, table, NULL),
                                 TS_OK);
                assert_memory_equal(table, expected, count * sizeof *table);
            }
            for (uint32_t to = 0; to < NODES; to += 37) {
                ts_path path;
                assert_int_equal(ts_route(made.workspace, from, to, (ts_stop){0}, &path, NULL),
                                 TS_OK);
                assert_true(path.cost == expected[to]);
                assert_true(path.cost == INFINITY || path.nodes[path.edge_count] == to);
            }
        }
        instance_free(&made);
    }
}

/* Neither recursion nor the hierarchy may grow with the length of a path or the degree of a node.
 */
static void long_paths_and_stars_stay_shallow(void **state) {
    (void)state;
    enum {
        NODES = 100000
    };
    static ts_edge edges[NODES - 1];
    for (uint32_t star = 0; star < 2; star++) {
        for (uint32_t v = 1; v < NODES; v++)
            edges[v - 1] = (ts_edge){star ? 0 : v - 1, v, 1, star ? 1 : INFINITY};
        instance made = {.node_count = NODES, .net = calloc(NODES, sizeof(double))};
        ts_graph *graph;
        assert_int_equal(ts_graph_from_edges(NODES, edges, NODES - 1, &graph, NULL), TS_OK);
        assert_int_equal(ts_prepare(graph, NULL, &made.index, NULL), TS_OK);
        assert_int_equal(ts_workspace_new(made.index, &made.workspace, NULL), TS_OK);
        made.net[1] = 3;
        made.net[NODES - 1] = -3;
        prove(&made, (ts_request){0});
        assert_true(made.result.cost == (star ? 6 : 3 * (NODES - 2)));
        assert_in_range(made.result.stats.emulator_nodes, 2, 200);
        instance_free(&made);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_sweep_inverts_the_laplacian),
        cmocka_unit_test(the_fill_is_counted_before_it_is_built),
        cmocka_unit_test(routes_and_tables_match_bellman_ford),
        cmocka_unit_test(long_paths_and_stars_stay_shallow),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
