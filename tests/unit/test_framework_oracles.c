/* Definitions 3.1 and 4.3, Theorems 4.1 and 4.4, and the spanner. */
#include "../framework/expect.h"

#include "mw/gradient.h"
#include "mw/oracles/alpha.h"
#include "mw/oracles/electrical.h"
#include "mw/oracles/spanner.h"
#include "mw/oracles/spreading.h"

static const ts_stop never = {0};

/* Demands of every kind, and then one unit across each of some edges, which is the worst case. */
static void set_demand(instance *graph, uint32_t turn) {
    if (turn < 2 * BALANCED_LOADS) {
        instance_draw_demand(graph, turn % BALANCED_LOADS);
        return;
    }
    ts_edge edge = graph->edges[(uint32_t)(instance_random(graph) * graph->edge_count)];
    memset(graph->demand, 0, sizeof graph->demand);
    graph->demand[edge.from]++;
    graph->demand[edge.to]--;
}

static void check_definition_3_1(instance *graph, const ts_oracle *oracles, size_t count) {
    for (uint32_t turn = 0; turn < 24; turn++) {
        set_demand(graph, turn);
        double optimum = reference_optimum(graph, graph->demand), potential[MAX_NODES];
        for (const ts_oracle *oracle = oracles; oracle < oracles + count; oracle++) {
            assert_ok(oracle->query(oracle->context, graph->demand, potential, never, NULL));
            /* A potential is a sum, and rounds by more than its own last digit. */
            assert_at_most(reference_width(graph, potential), 1 + 1e-6);
            assert_at_most(optimum / oracle->alpha,
                           (1 + 1e-6) * reference_worth(graph, graph->demand, potential));
        }
    }
}

static void each_oracle_meets_definition_3_1(void **state) {
    (void)state;
    for (shape kind = 0; kind < SHAPES; kind++) {
        for (pricing costs = PLAIN; costs <= WIDE; costs++) {
            instance *graph = instance_new(40, kind, costs, 1);
            ts_oracle oracles[8] = {0};
            size_t count = 0;
            for (const char *name; (name = ts_oracle_name(count)); count++) {
                assert_ok(ts_oracle_open(graph->index, name, never, &oracles[count], NULL));
                assert_string_equal(oracles[count].name, name);
                assert_in_range(oracles[count].alpha_kind, TS_ALPHA_PROVEN, TS_ALPHA_COMPUTED);
                /* Example 3.2 promises n. */
                assert_true(strcmp(name, "mst") != 0 || oracles[count].alpha < graph->node_count);
                assert_true(strcmp(name, "emulator") != 0 || oracles[count].alpha == 1);
            }
            assert_int_equal(count, 6);
            check_definition_3_1(graph, oracles, count);
            while (count)
                ts_oracle_close(&oracles[--count]);
            instance_free(graph);
        }
    }
}

typedef struct bench {
    ts_arena arena, scratch;
    ts_mw_env env;
} bench;

static const ts_mw_env *open_bench(bench *work, const instance *graph) {
    *work = (bench){.env = {graph->index, &graph->index->metric, &work->arena, &work->scratch,
                            never, NULL, NULL}};
    assert_ok(ts_gradient_attach(&work->env));
    return &work->env;
}

static void close_bench(bench *work) {
    ts_arena_free(&work->arena);
    ts_arena_free(&work->scratch);
}

static void check_definition_4_3(instance *graph, const ts_mw_env *env, const ts_matrix *matrix) {
    double alpha, estimate, by_rank[MAX_NODES];
    assert_ok(ts_alpha_measure(env, matrix, true, &alpha));
    assert_ok(ts_alpha_measure(env, matrix, false, &estimate));
    assert_at_most(estimate, alpha);
    double *rows = TS_NEW(env->arena, double, matrix->rows);
    for (uint32_t turn = 0; turn < 24; turn++) {
        set_demand(graph, turn);
        for (uint32_t node = 0; node < graph->node_count; node++)
            by_rank[graph->index->topology.rank[node]] = graph->demand[node];
        matrix->multiply(matrix->context, by_rank, rows);
        double norm = 0, optimum = reference_optimum(graph, graph->demand);
        for (size_t row = 0; row < matrix->rows; row++)
            norm += fabs(rows[row]);
        assert_at_most(optimum, (1 + 1e-6) * norm);
        assert_at_most(norm, (1 + 1e-6) * alpha * optimum);
    }
}

static void each_approximator_meets_definition_4_3(void **state) {
    (void)state;
    /* The oracles merge the ends of a free edge before they multiply, so there are none here. */
    const pricing positive[] = {PLAIN, EQUAL, WIDE};
    for (uint32_t i = 0; i < 3 * SHAPES; i++) {
        instance *graph = instance_new(40, i / 3, positive[i % 3], 2);
        bench work;
        const ts_mw_env *env = open_bench(&work, graph);
        ts_factor factor;
        ts_matrix matrix;
        assert_ok(ts_electrical_factor(env, &factor));
        assert_ok(ts_electrical_matrix(env, &factor, &matrix));
        check_definition_4_3(graph, env, &matrix);
        for (ts_spreading_rule rule = TS_EVEN_LATTICE; rule <= TS_SHIFTED_GRIDS; rule++) {
            ts_spreading spreading;
            assert_ok(ts_spreading_build(env, rule, i, &spreading));
            matrix = ts_spreading_matrix(&spreading);
            check_definition_4_3(graph, env, &matrix);
        }
        close_bench(&work);
        instance_free(graph);
    }
}

/* By Floyd and Warshall. No distance is stretched more than the worst edge. */
static double stretch_of(const ts_network *spanner, const ts_network *network) {
    static double distance[MAX_NODES][MAX_NODES];
    uint32_t count = network->node_count;
    for (uint32_t i = 0; i < count * count; i++)
        distance[i / count][i % count] = i / count == i % count ? 0 : INFINITY;
    for (uint32_t link = 0; link < spanner->link_count; link++) {
        uint32_t low = spanner->low[link], high = spanner->high[link];
        uint32_t own = ts_network_link(network, low, high);
        assert_true(own != TS_NONE && network->up[own] == spanner->up[link]);
        distance[low][high] = distance[high][low] = spanner->up[link];
    }
    for (uint32_t via = 0; via < count; via++)
        for (uint32_t from = 0; from < count; from++)
            for (uint32_t to = 0; to < count; to++)
                if (distance[from][via] + distance[via][to] < distance[from][to])
                    distance[from][to] = distance[from][via] + distance[via][to];
    double stretch = 1;
    for (uint32_t link = 0; link < network->link_count; link++) {
        double detour = distance[network->low[link]][network->high[link]];
        stretch = detour > 0 ? fmax(stretch, detour / network->up[link]) : stretch;
    }
    return stretch;
}

static void the_spanner_keeps_its_stretch(void **state) {
    (void)state;
    for (uint32_t i = 0; i < SHAPES * PRICINGS; i++) {
        instance *graph = instance_new(50, i / PRICINGS, i % PRICINGS, 3);
        bench work;
        const ts_mw_env *env = open_bench(&work, graph);
        for (uint32_t k = 1; k <= 4; k++) {
            ts_network spanner;
            assert_ok(ts_spanner_build(env, k, i, &spanner));
            assert_at_most(stretch_of(&spanner, &graph->index->metric.network), 2 * k - 1);
        }
        close_bench(&work);
        instance_free(graph);
    }
}

static void the_spanner_keeps_its_size(void **state) {
    (void)state;
    const uint32_t nodes = 120, seeds = 20;
    for (pricing costs = PLAIN; costs <= EQUAL; costs++) {
        instance *graph = instance_new(nodes, DENSE, costs, 1);
        bench work;
        const ts_mw_env *env = open_bench(&work, graph);
        for (uint32_t k = 2; k <= 4; k++) {
            double mean = 0, bound = k * pow(nodes, 1 + 1.0 / k);
            for (uint32_t seed = 0; seed < seeds; seed++) {
                ts_network spanner;
                assert_ok(ts_spanner_build(env, k, seed, &spanner));
                mean += (double)spanner.link_count / seeds;
            }
            assert_true(bound < graph->edge_count);
            assert_at_most(mean, bound);
        }
        close_bench(&work);
        instance_free(graph);
    }
}

/* The emulator is the graph with each cost up to 4 times as high, and another node order. */
static void theorem_4_1_takes_a_users_emulator(void **state) {
    (void)state;
    instance *graph = instance_new(40, SPARSE, PLAIN, 4);
    ts_edge edges[MAX_EDGES];
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        edges[i] = graph->edges[i];
        edges[i].cost = edges[i].reverse_cost *= 1 + 3 * instance_random(graph);
    }
    edges[graph->edge_count] = (ts_edge){3, 30, 1e6, 1e6};
    instance *emulator = instance_from_edges(40, edges, graph->edge_count + 1);
    ts_oracle inner, outer;
    assert_ok(ts_oracle_open(emulator->index, "emulator", never, &inner, NULL));
    assert_ok(ts_oracle_from_emulator(graph->index, &inner, 4, &outer, NULL));
    assert_true(outer.alpha == 4);
    check_definition_3_1(graph, &outer, 1);
    ts_oracle_close(&outer);
    ts_error error;
    assert_refused(ts_oracle_from_emulator(graph->index, &inner, 0.5, &outer, &error),
                   TS_ERR_ARGUMENT, error, "stretch");
    assert_null(outer.query);
    ts_oracle_close(&inner);
    instance_free(emulator);
    instance_free(graph);
}

/* On a ring, the cost of the flow that leaves the last edge unused. */
static void along_ring(void *context, const double *demand, double *per_edge) {
    const instance *ring = context;
    double carried = 0;
    for (uint32_t node = 0; node + 1 < ring->node_count; node++) {
        carried += demand[node];
        per_edge[node] = carried * ring->edges[node].cost;
    }
}

static void along_ring_transposed(void *context, const double *per_edge, double *potential) {
    const instance *ring = context;
    potential[ring->node_count - 1] = 0;
    for (uint32_t node = ring->node_count - 1; node-- > 0;)
        potential[node] = potential[node + 1] + per_edge[node] * ring->edges[node].cost;
}

static void theorem_4_4_takes_a_users_matrix(void **state) {
    (void)state;
    instance *ring = instance_new(15, RING, EQUAL, 1);
    ts_matrix matrix = {14, 15, along_ring, along_ring_transposed, ring};
    ts_oracle oracle;
    assert_ok(ts_oracle_from_approximator(ring->index, &matrix, 0, never, &oracle, NULL));
    assert_true(oracle.alpha == 14 && oracle.alpha_kind == TS_ALPHA_COMPUTED);
    check_definition_3_1(ring, &oracle, 1);
    ts_oracle_close(&oracle);
    matrix.columns--;
    ts_error error;
    assert_refused(ts_oracle_from_approximator(ring->index, &matrix, 0, never, &oracle, &error),
                   TS_ERR_ARGUMENT, error, "15 nodes");
    instance_free(ring);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_oracle_meets_definition_3_1),
        cmocka_unit_test(each_approximator_meets_definition_4_3),
        cmocka_unit_test(the_spanner_keeps_its_stretch),
        cmocka_unit_test(the_spanner_keeps_its_size),
        cmocka_unit_test(theorem_4_1_takes_a_users_emulator),
        cmocka_unit_test(theorem_4_4_takes_a_users_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
