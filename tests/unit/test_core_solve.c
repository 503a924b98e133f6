/* The methods on graphs large enough for each of them to be chosen. ts_verify checks the proofs. */
#include "../support/instances.h"

#include <math.h>
#include <string.h>

static const town towns[] = {
    {.side = 60, .seed = 1},
    {.side = 60, .seed = 2, .one_way = true},
    {.side = 60, .seed = 3, .acyclic = true},
    {.side = 60, .seed = 4, .prepare.factor_bytes = 1},
    {.side = 60, .seed = 5, .one_way = true, .river = true, .prepare.factor_bytes = 1},
};

enum {
    TOWNS = sizeof towns / sizeof *towns
};

static void every_method_finds_the_same_optimum(void **state) {
    (void)state;
    const ts_method methods[] = {TS_METHOD_AUTO, TS_METHOD_BOOST};
    for (size_t i = 0; i < TOWNS; i++) {
        instance made = instance_of(towns[i]);
        for (uint32_t pairs = 1; pairs < 5000; pairs *= 12) {
            draw_pairs(&made, pairs, !towns[i].acyclic && pairs != 12, pairs);
            prove(&made, (ts_request){.method = TS_METHOD_SIMPLEX});
            double optimum = made.result.cost;
            for (size_t m = 0; m < 2; m++) {
                prove(&made, (ts_request){.method = methods[m]});
                assert_true(made.result.cost == optimum);
                prove(&made, (ts_request){.method = methods[m], .epsilon = 0.01});
                assert_true(made.result.lower_bound <= optimum && optimum <= made.result.cost);
            }
        }
        instance_free(&made);
    }
}

static void stats_name_what_ran(void **state) {
    (void)state;
    const struct {
        size_t town;
        uint32_t pairs;
        ts_request request;
        const char *method, *oracle;
    } cases[] = {
        {0, 5, {.epsilon = 0}, "emulator", "emulator"},
        {3, 5, {.epsilon = 0}, "search", NULL},
        {0, 5, {.epsilon = 0.05, .method = TS_METHOD_BOOST}, "boost", "electrical"},
        {0, 3000, {.epsilon = 0.05}, "boost", "electrical"},
        {0, 3000, {.epsilon = 0}, "boost+simplex", "electrical"},
        {3, 3000, {.epsilon = 0}, "boost+simplex", "gauss-seidel"},
        {0, 5, {.method = TS_METHOD_SIMPLEX}, "simplex", NULL},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        instance made = instance_of(towns[cases[i].town]);
        draw_pairs(&made, cases[i].pairs, true, 7);
        prove(&made, cases[i].request);
        ts_stats stats = made.result.stats;
        assert_string_equal(stats.method, cases[i].method);
        assert_string_equal(stats.oracle ? stats.oracle : "",
                            cases[i].oracle ? cases[i].oracle : "");
        assert_int_equal(stats.pivots > 0, strcmp(stats.method, "boost") != 0);
        instance_free(&made);
    }
}

/* Without hubs it takes about a round for every sixth terminal. */
static void a_shared_bridge_takes_few_rounds(void **state) {
    (void)state;
    instance made = instance_of((town){.side = 100, .river = true});
    draw_pairs(&made, 400, false, 1);
    prove(&made, (ts_request){0});
    assert_string_equal(made.result.stats.method, "emulator");
    assert_in_range(made.result.stats.rounds, 1, 15);
    instance_free(&made);
}

/* Its step must come from the roads alone: the links with slack have huge resistances. */
static void spare_stock_everywhere_takes_no_more_rounds(void **state) {
    (void)state;
    instance made = instance_of((town){.side = 100});
    draw_pairs(&made, 20000, false, 1);
    prove(&made, (ts_request){.epsilon = 0.01, .method = TS_METHOD_BOOST});
    uint32_t balanced = made.result.stats.rounds;
    for (uint32_t v = 0; v < made.node_count; v++)
        made.net[v] += made.net[v] > 0 ? floor(made.net[v] / 4) : 0;
    prove(&made, (ts_request){.epsilon = 0.01, .balance = TS_BALANCE_PARTIAL});
    assert_in_range(made.result.stats.rounds, 1, 2 * balanced);
    assert_true(made.result.status == TS_WITHIN_EPSILON && made.result.unused_supply.count > 0);
    instance_free(&made);
}

static void a_flow_against_every_edge_is_explained(void **state) {
    (void)state;
    instance made = instance_of(towns[2]);
    for (uint32_t pairs = 3; pairs < 5000; pairs *= 1000) {
        draw_pairs(&made, pairs, false, 1);
        double last = made.net[made.node_count - 1];
        made.net[0] -= 7 - last;
        made.net[made.node_count - 1] = 7;
        for (ts_method method = TS_METHOD_AUTO; method <= TS_METHOD_BOOST; method++) {
            ts_request request =
                request_for(&made, (ts_request){.epsilon = 0.01, .method = method});
            assert_int_equal(ts_solve(made.workspace, &request, &made.result, NULL),
                             TS_ERR_INFEASIBLE);
            assert_true(made.result.stranded_surplus >= 7);
            ts_amounts stranded = made.result.stranded;
            assert_int_equal(stranded.nodes[stranded.count - 1], made.node_count - 1);
        }
    }
    instance_free(&made);
}

static void a_closed_bridge_touches_no_other_request(void **state) {
    (void)state;
    instance made = instance_of((town){.side = 20, .river = true});
    ts_edge_change closure = {0, INFINITY};
    while (ts_graph_edge(ts_index_graph(made.index), closure.edge).to != 210)
        closure.edge++;
    draw_pairs(&made, 4, false, 1);
    prove(&made, (ts_request){0});
    double open = made.result.cost, total = made.result.supply_total;
    ts_request closed = request_for(&made, (ts_request){.changes = &closure, .change_count = 1});
    assert_int_equal(ts_solve(made.workspace, &closed, &made.result, NULL), TS_ERR_INFEASIBLE);
    assert_true(made.result.stranded_surplus == total);
    closure.cost = ts_graph_edge(ts_index_graph(made.index), closure.edge).cost + 1000;
    prove(&made, closed);
    assert_true(made.result.cost == open + 1000 * total);
    prove(&made, (ts_request){0});
    assert_true(made.result.cost == open);
    instance_free(&made);
}

static void the_portable_path_gives_the_same_plan(void **state) {
    (void)state;
    for (size_t i = 0; i < TOWNS; i++) {
        town plan = towns[i];
        instance fast = instance_of(plan);
        plan.prepare.portable = true;
        instance plain = instance_of(plan);
        bool differ = strcmp(ts_index_describe(fast.index).kernels, "avx2") == 0;
        assert_string_equal(ts_index_describe(plain.index).kernels, "portable");
        draw_pairs(&fast, 3000, false, i);
        draw_pairs(&plain, 3000, false, i);
        prove(&fast, (ts_request){.epsilon = 0.02});
        prove(&plain, (ts_request){.epsilon = 0.02});
        assert_true(fast.result.cost == plain.result.cost);
        assert_memory_equal(fast.result.potentials, plain.result.potentials,
                            fast.node_count * sizeof(double));
        instance_free(&fast);
        instance_free(&plain);
        if (!differ)
            skip();
    }
}

static bool count_down(void *polls_left) {
    size_t *left = polls_left;
    *left -= *left > 0;
    return *left == 0;
}

static void stop_at_every_poll(instance *made, ts_request request, size_t outcomes[2]) {
    prove(made, request);
    double optimum = made->result.cost;
    for (size_t polls = 1, left = 0; !left; polls += 1 + polls / 16) {
        left = polls;
        request = request_for(made, request);
        request.want = EVERYTHING;
        request.stop = (ts_stop){count_down, &left};
        ts_code code = ts_solve(made->workspace, &request, &made->result, NULL);
        outcomes[0] += code == TS_ERR_STOPPED;
        if (code == TS_ERR_STOPPED && !left)
            continue;
        assert_int_equal(code, TS_OK);
        assert_int_equal(ts_verify(ts_index_graph(made->index), &request, &made->result, NULL),
                         TS_OK);
        assert_true(made->result.lower_bound <= optimum && optimum <= made->result.cost);
        assert_true(made->result.status == TS_OPTIMAL ||
                    (made->result.status == TS_TIMEOUT && !left));
        outcomes[1] += made->result.status == TS_TIMEOUT;
    }
}

static void a_stop_leaves_honest_bounds_or_nothing(void **state) {
    (void)state;
    size_t outcomes[2] = {0, 0};
    const ts_edge_change change = {5, 3};
    for (size_t i = 0; i < TOWNS; i++) {
        town plan = towns[i];
        plan.side = 40;
        instance made = instance_of(plan);
        draw_pairs(&made, 20, false, i);
        stop_at_every_poll(&made, (ts_request){.changes = &change, .change_count = 1}, outcomes);
        draw_pairs(&made, 1500, false, i);
        stop_at_every_poll(&made, (ts_request){.method = TS_METHOD_SIMPLEX}, outcomes);
        made.net[0] += 5000;
        stop_at_every_poll(&made, (ts_request){.balance = TS_BALANCE_PARTIAL}, outcomes);
        instance_free(&made);
    }
    assert_true(outcomes[0] > 0 && outcomes[1] > 0);
}

static void a_trace_closes_in_on_the_answer(void **state) {
    (void)state;
    instance made = instance_of(towns[0]);
    draw_pairs(&made, 3000, true, 1);
    prove(&made, (ts_request){.epsilon = 0.003, .method = TS_METHOD_BOOST, .want = TS_WANT_TRACE});
    const ts_trace_point *trace = made.result.trace;
    size_t count = made.result.trace_count;
    assert_true(count >= 5);
    for (size_t i = 1; i < count; i++)
        assert_true(trace[i].round > trace[i - 1].round && trace[i].cost <= trace[i - 1].cost &&
                    trace[i].lower_bound >= trace[i - 1].lower_bound);
    assert_true(trace[count - 1].cost == made.result.cost);
    assert_true(trace[count - 1].lower_bound == made.result.lower_bound);
    instance_free(&made);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    instance made = instance_of((town){.side = 2});
    const uint32_t nodes[] = {0, 4};
    const double amounts[] = {1, NAN, INFINITY, 1e31};
    const ts_edge_change changes[] = {{4, 1}, {0, -1}, {0, NAN}};
    const ts_request requests[] = {
        {.epsilon = NAN},
        {.epsilon = 1.5},
        /* NOLINTBEGIN(clang-analyzer-optin.core.EnumCastOutOfRange): that is the test */
        {.method = (ts_method)9},
        {.balance = (ts_balance)9},
        /* NOLINTEND(clang-analyzer-optin.core.EnumCastOutOfRange) */
        {.supply = {1, nodes + 1, amounts}},
        {.supply = {1, NULL, amounts}},
        {.supply = {1, nodes, NULL}},
        {.demand = {1, nodes, amounts + 1}},
        {.demand = {1, nodes, amounts + 2}},
        {.demand = {1, nodes, amounts + 3}},
        {.change_count = 1},
        {.changes = changes, .change_count = 1},
        {.changes = changes + 1, .change_count = 1},
        {.changes = changes + 2, .change_count = 1},
    };
    for (size_t i = 0; i < sizeof requests / sizeof *requests; i++) {
        ts_error error = {0};
        assert_int_equal(ts_solve(made.workspace, &requests[i], &made.result, &error),
                         TS_ERR_ARGUMENT);
        assert_true(error.code == TS_ERR_ARGUMENT && error.message[0]);
    }
    instance_free(&made);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_finds_the_same_optimum),
        cmocka_unit_test(stats_name_what_ran),
        cmocka_unit_test(a_shared_bridge_takes_few_rounds),
        cmocka_unit_test(spare_stock_everywhere_takes_no_more_rounds),
        cmocka_unit_test(a_flow_against_every_edge_is_explained),
        cmocka_unit_test(a_closed_bridge_touches_no_other_request),
        cmocka_unit_test(the_portable_path_gives_the_same_plan),
        cmocka_unit_test(a_stop_leaves_honest_bounds_or_nothing),
        cmocka_unit_test(a_trace_closes_in_on_the_answer),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
