/* The served method: TS_METHOD_MW through ts_solve. */
#include "../framework/expect.h"

#include "transship_plan.h"

/* A solve that polls this often has stalled: the slowest here polls some ten thousand times. */
static const unsigned long patience = 300000;

static ts_workspace *workspace_for(const ts_index *index) {
    ts_workspace *workspace = NULL;
    assert_ok(ts_workspace_new(index, &workspace, NULL));
    return workspace;
}

static void check_honest(const instance *graph, const ts_request *request, const ts_result *result,
                         double optimum) {
    ts_error error = {0};
    ts_verify(ts_index_graph(graph->index), request, result, &error);
    assert_string_equal(error.message, "");
    assert_at_most(result->lower_bound, optimum);
    assert_at_most(optimum, result->cost);
    if (optimum > 0)
        assert_string_equal(result->stats.method, "mw");
    assert_int_equal(result->stats.pivots, 0);
}

static void boost_with_each_oracle(const instance *graph, ts_balance balance, double epsilon) {
    ts_workspace *workspace = workspace_for(graph->index);
    double optimum = reference_optimum(graph, graph->demand);
    for (size_t i = 0; ts_oracle_name(i); i++) {
        ts_request request = instance_request(graph, ts_oracle_name(i), epsilon);
        request.balance = balance;
        request.stop = (ts_stop){countdown_over, &(countdown){.after = patience}};
        ts_result result;
        assert_ok(ts_solve(workspace, &request, &result, NULL));
        assert_in_range(result.status, TS_OPTIMAL, TS_WITHIN_EPSILON);
        assert_at_most(result.cost, (1 + epsilon) * result.lower_bound);
        check_honest(graph, &request, &result, optimum);
        if (optimum > 0)
            assert_string_equal(result.stats.oracle, ts_oracle_name(i));
    }
    ts_workspace_free(workspace);
}

static void sweep(uint32_t nodes, uint32_t seeds, load first, load end, bool changed) {
    for (uint32_t i = 0; i < seeds * SHAPES * PRICINGS; i++) {
        instance *graph = instance_new(nodes, i % SHAPES, i / SHAPES % PRICINGS, i + changed);
        if (changed)
            instance_change(graph);
        for (load kind = first; kind < end; kind++) {
            instance_draw_demand(graph, kind);
            boost_with_each_oracle(
                graph, kind < BALANCED_LOADS ? TS_BALANCE_STRICT : TS_BALANCE_PARTIAL, 0.05);
        }
        instance_free(graph);
    }
}

static void each_oracle_certifies_five_percent(void **state) {
    (void)state;
    sweep(50, 2, EVERYWHERE, BALANCED_LOADS, false);
}

static void so_it_does_with_changed_edges(void **state) {
    (void)state;
    sweep(50, 1, EVERYWHERE, ONE_PAIR, true);
}

static void so_it_does_with_partial_balance(void **state) {
    (void)state;
    sweep(50, 1, DEPOTS, LOADS, false);
    sweep(50, 1, UNEQUAL, LOADS, true);
}

static void so_it_does_on_tiny_graphs(void **state) {
    (void)state;
    for (uint32_t nodes = 2; nodes < 10; nodes++)
        sweep(nodes, 1, DEPOTS, LOADS, false);
}

/* People forbid an edge by a huge cost. The potentials may then differ across it by as much. */
static void so_it_does_beside_a_forbidding_edge(void **state) {
    (void)state;
    for (uint32_t seed = 0; seed < 6; seed++) {
        instance *islands = instance_new(50, ISLANDS, PLAIN, seed);
        instance_draw_demand(islands, seed % 2 ? FEW : EVERYWHERE);
        double cost = seed % 3 ? 1e12 : 1e9;
        islands->edges[islands->edge_count++] = (ts_edge){5, 20, cost, cost};
        islands->edges[islands->edge_count++] = (ts_edge){25, 40, cost, cost};
        instance *joined = instance_from_edges(50, islands->edges, islands->edge_count);
        memcpy(joined->demand, islands->demand, sizeof joined->demand);
        boost_with_each_oracle(joined, TS_BALANCE_STRICT, 0.05);
        instance_free(joined);
        instance_free(islands);
    }
    instance *remote = instance_new(50, SPARSE, EXTREME, 103);
    for (load kind = 0; kind < LOADS; kind++)
        instance_draw_demand(remote, kind);
    boost_with_each_oracle(remote, TS_BALANCE_PARTIAL, 0.05);
    instance_free(remote);
}

static void it_reaches_the_optimum_if_asked(void **state) {
    (void)state;
    for (shape kind = 0; kind < SHAPES; kind++) {
        instance *graph = instance_new(14, kind, PLAIN, 1);
        instance_draw_demand(graph, EVERYWHERE);
        boost_with_each_oracle(graph, TS_BALANCE_STRICT, 0);
        instance_free(graph);
    }
}

/* Ever later polls are the deadline, on a new index so that it can fall while the oracle is built.
 */
static void check_deadlines(const char *oracle, load kind) {
    unsigned long timeouts = 0;
    for (countdown timer = {0};; timer = (countdown){.after = timer.after + 1 + timer.after / 16}) {
        instance *graph = instance_new(30, GRID, PLAIN, 2);
        instance_draw_demand(graph, kind);
        double optimum = reference_optimum(graph, graph->demand);
        ts_workspace *workspace = workspace_for(graph->index);
        ts_request request = instance_request(graph, oracle, 0.01);
        request.balance = TS_BALANCE_PARTIAL;
        request.stop = (ts_stop){countdown_over, &timer};
        ts_result result;
        ts_code code = ts_solve(workspace, &request, &result, NULL);
        assert_in_range(timer.polls, 1, timer.after + 3);
        assert_true(code == TS_OK || (code == TS_ERR_STOPPED && timeouts == 0));
        if (code == TS_OK) {
            check_honest(graph, &request, &result, optimum);
            assert_true((result.status == TS_TIMEOUT) == (result.gap > 0.01));
            timeouts += result.status == TS_TIMEOUT;
        }
        /* A build that was cut short leaves nothing behind. */
        request.stop = (ts_stop){0};
        assert_ok(ts_solve(workspace, &request, &result, NULL));
        assert_at_most(result.gap, 0.01);
        ts_workspace_free(workspace);
        instance_free(graph);
        if (timer.polls <= timer.after)
            break;
    }
    assert_true(timeouts > 3);
}

static void a_deadline_gives_honest_bounds(void **state) {
    (void)state;
    for (size_t i = 0; ts_oracle_name(i); i++)
        check_deadlines(ts_oracle_name(i), EVERYWHERE);
    check_deadlines("electrical", UNEQUAL);
}

static void check_refusal(const ts_index *index, const char *oracle, ts_code code,
                          const char *words) {
    ts_workspace *workspace = workspace_for(index);
    const uint32_t ends[] = {0, 1};
    const double amounts[] = {1, -1};
    ts_request request = {.supply = {2, ends, amounts}, .method = TS_METHOD_MW, .oracle = oracle};
    ts_result result;
    ts_oracle opened;
    ts_error error;
    assert_refused(ts_solve(workspace, &request, &result, &error), code, error, words);
    assert_refused(ts_oracle_open(index, oracle, (ts_stop){0}, &opened, &error), code, error,
                   words);
    ts_workspace_free(workspace);
}

static void unequal_directions_are_refused(void **state) {
    (void)state;
    for (int one_way = 0; one_way < 2; one_way++) {
        const ts_edge edges[] = {{0, 1, 1, 1}, {1, 2, 1, one_way ? INFINITY : 2}};
        instance *graph = instance_from_edges(3, edges, 2);
        check_refusal(graph->index, NULL, TS_ERR_UNSUPPORTED, "the same both ways");
        instance_free(graph);
    }
}

static void unfit_oracles_are_refused(void **state) {
    (void)state;
    ts_index *index = NULL;
    assert_ok(ts_index_open("grid:130x130", NULL, &(ts_prepare_options){.factor_bytes = 1}, &index,
                            NULL));
    check_refusal(index, "electrical", TS_ERR_UNSUPPORTED, "\"electrical\" is too large");
    check_refusal(index, "emulator", TS_ERR_UNSUPPORTED, "\"emulator\" is too large");
    check_refusal(index, "lattice", TS_ERR_UNSUPPORTED, "\"lattice\" is too large");
    check_refusal(index, "shifted-grids", TS_ERR_UNSUPPORTED, "\"shifted-grids\" is too large");
    check_refusal(index, "oak", TS_ERR_ARGUMENT, "\"mst\", \"spanner\"");
    ts_index_free(index);
    instance *graph =
        instance_from_edges(3, (ts_edge[]){{0, 1, 1e-9, 1e-9}, {1, 2, 1e12, 1e12}}, 2);
    check_refusal(graph->index, "lattice", TS_ERR_UNSUPPORTED, "too many decades");
    instance_free(graph);
}

typedef struct faulty {
    ts_oracle inner;
    uint32_t node_count, calls;
    double factor; /* on its answers, from the call `from` on */
    uint32_t from;
    ts_code code;
} faulty;

static ts_code query_faulty(void *context, const double *demand, double *potential, ts_stop stop,
                            ts_error *error) {
    faulty *own = context;
    ts_code code = own->inner.query(own->inner.context, demand, potential, stop, error);
    if (own->calls++ < own->from)
        return code;
    for (uint32_t node = 0; node < own->node_count; node++)
        potential[node] *= own->factor;
    return own->code;
}

static void a_users_oracle_cannot_make_an_answer_wrong(void **state) {
    (void)state;
    instance *graph = instance_new(50, GRID, PLAIN, 1);
    instance_draw_demand(graph, EVERYWHERE);
    double optimum = reference_optimum(graph, graph->demand);
    ts_workspace *workspace = workspace_for(graph->index);
    ts_oracle tree;
    assert_ok(ts_oracle_open(graph->index, "mst", (ts_stop){0}, &tree, NULL));
    faulty own = {tree, graph->node_count, .factor = 1000};
    ts_request request = instance_request(graph, NULL, 0.01);
    request.own_oracle = &(ts_oracle){query_faulty, &own, .alpha = 1};
    ts_result result;
    ts_error error;

    assert_ok(ts_solve(workspace, &request, &result, NULL));
    check_honest(graph, &request, &result, optimum);
    assert_at_most(result.gap, 0.01);
    assert_string_equal(result.stats.oracle, "own");
    assert_int_equal(result.stats.rounds, own.calls);

    own = (faulty){tree, graph->node_count, .factor = -1, .from = 1};
    assert_ok(ts_solve(workspace, &request, &result, NULL));
    check_honest(graph, &request, &result, optimum);
    assert_int_equal(result.status, TS_PRECISION_LIMITED);

    own = (faulty){tree, graph->node_count, .factor = 0};
    assert_refused(ts_solve(workspace, &request, &result, &error), TS_ERR_ARGUMENT, error, "worth");
    own = (faulty){tree, graph->node_count, .factor = NAN, .from = 1};
    assert_refused(ts_solve(workspace, &request, &result, &error), TS_ERR_ARGUMENT, error,
                   "finite");
    own = (faulty){tree, graph->node_count, .factor = 1, .from = 1, .code = TS_ERR_IO};
    assert_refused(ts_solve(workspace, &request, &result, &error), TS_ERR_IO, error, "failed");
    request.own_oracle = &(ts_oracle){query_faulty, &own, .alpha = 0};
    assert_refused(ts_solve(workspace, &request, &result, &error), TS_ERR_ARGUMENT, error, "alpha");
    ts_oracle_close(&tree);
    ts_workspace_free(workspace);
    instance_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_oracle_certifies_five_percent),
        cmocka_unit_test(so_it_does_with_changed_edges),
        cmocka_unit_test(so_it_does_with_partial_balance),
        cmocka_unit_test(so_it_does_on_tiny_graphs),
        cmocka_unit_test(so_it_does_beside_a_forbidding_edge),
        cmocka_unit_test(it_reaches_the_optimum_if_asked),
        cmocka_unit_test(a_deadline_gives_honest_bounds),
        cmocka_unit_test(unequal_directions_are_refused),
        cmocka_unit_test(unfit_oracles_are_refused),
        cmocka_unit_test(a_users_oracle_cannot_make_an_answer_wrong),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
