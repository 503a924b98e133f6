/* Algorithm 3 as printed: Lemma 3.3, Corollary 3.5 and the repair. */
#include "../framework/expect.h"

typedef struct trial {
    instance *graph;
    ts_oracle oracle;
    ts_mw_instance input;
    double optimum;
    double potential[MAX_NODES], flow[MAX_EDGES], residual[MAX_NODES];
} trial;

static void begin(trial *test, instance *graph, const char *oracle, double epsilon) {
    test->graph = graph;
    instance_draw_demand(graph, EVERYWHERE);
    test->optimum = reference_optimum(graph, graph->demand);
    assert_ok(ts_oracle_open(graph->index, oracle, (ts_stop){0}, &test->oracle, NULL));
    test->input = (ts_mw_instance){graph->index, &test->oracle, graph->demand, epsilon, {0}};
}

static void end(trial *test) {
    ts_oracle_close(&test->oracle);
    instance_free(test->graph);
}

/* Returns whether it was the first outcome. */
static bool check_guess(trial *test, double guess) {
    const instance *graph = test->graph;
    double epsilon = test->input.epsilon, alpha = test->oracle.alpha;
    ts_mw_report report;
    assert_ok(ts_mw_guess(&test->input, guess, test->potential, test->flow, &report, NULL));
    assert_at_most((double)report.rounds,
                   4 * alpha * alpha * log(2 * graph->edge_count) / (epsilon * epsilon));
    if (report.solved) {
        assert_at_most(reference_width(graph, test->potential), 1);
        assert_at_most(guess, reference_worth(graph, graph->demand, test->potential));
        assert_at_most(report.value, reference_worth(graph, graph->demand, test->potential));
    } else {
        assert_at_most(reference_cost(graph, test->flow, test->residual), guess);
        assert_at_most(reference_optimum(graph, test->residual), epsilon * guess);
    }
    return report.solved;
}

/* Under OPT / (1 + ε) only the first outcome is possible, and over OPT only the second. */
static void lemma_3_3_has_both_outcomes(void **state) {
    (void)state;
    for (size_t i = 0; ts_oracle_name(i); i++) {
        for (shape kind = 0; kind < SHAPES; kind++) {
            trial test;
            instance *graph = instance_new(kind == ISLANDS ? 11 : 7, kind, kind % 3, i);
            begin(&test, graph, ts_oracle_name(i), 0.1);
            /* The rounds grow with α², so a weak oracle gets a loose ε. */
            test.input.epsilon = fmin(0.5, 0.1 * test.oracle.alpha);
            assert_true(check_guess(&test, 0.99 * test.optimum / (1 + test.input.epsilon)));
            assert_false(check_guess(&test, 1.01 * test.optimum));
            check_guess(&test, test.optimum / (1 + test.input.epsilon / 2));
            end(&test);
        }
    }
}

static void check_search(trial *test, double tolerance) {
    const instance *graph = test->graph;
    double epsilon = test->input.epsilon, nodes = graph->node_count;
    ts_mw_bounds bounds;
    assert_ok(ts_mw_search(&test->input, tolerance, test->potential, test->flow, &bounds, NULL));
    double worth = reference_worth(graph, graph->demand, test->potential);
    assert_at_most(reference_width(graph, test->potential), 1);
    assert_at_most(test->optimum / (1 + epsilon), worth);
    assert_at_most(bounds.lower_bound, worth);
    assert_at_most(reference_cost(graph, test->flow, test->residual), bounds.cost);
    assert_at_most(bounds.cost, (1 + epsilon) * test->optimum);
    assert_at_most(reference_optimum(graph, test->residual),
                   (tolerance > 0 ? tolerance : 1 / (nodes * nodes)) * test->optimum);

    assert_ok(ts_mw_repair(graph->index, graph->demand, (ts_stop){0}, test->flow, NULL));
    double cost = reference_cost(graph, test->flow, test->residual);
    assert_at_most(cost, bounds.cost + bounds.residual_cost);
    assert_at_most(cost, (1 + epsilon) * worth);
    for (uint32_t node = 0; node < graph->node_count; node++)
        assert_at_most(fabs(test->residual[node]), 1e-10);
}

static void corollary_3_5_holds_for_each_oracle(void **state) {
    (void)state;
    for (size_t i = 0; ts_oracle_name(i); i++) {
        trial test;
        begin(&test, instance_new(5, RING, EQUAL, i), ts_oracle_name(i), 0.5);
        check_search(&test, 0);
        end(&test);
    }
}

static void corollary_3_5_holds_on_untidy_graphs(void **state) {
    (void)state;
    for (shape kind = 0; kind < SHAPES; kind++) {
        for (pricing costs = PLAIN; costs <= WIDE; costs++) {
            trial test;
            begin(&test, instance_new(14, kind, costs, 1), costs % 2 ? "emulator" : "electrical",
                  costs % 2 ? 0.2 : 0.5);
            check_search(&test, kind % 2 ? 0 : 1e-6);
            end(&test);
        }
    }
}

static void a_smaller_tolerance_takes_more_reductions(void **state) {
    (void)state;
    trial test;
    begin(&test, instance_new(16, GRID, EQUAL, 1), "emulator", 0.5);
    ts_mw_bounds loose, tight;
    assert_ok(ts_mw_search(&test.input, 1e-2, test.potential, test.flow, &loose, NULL));
    assert_ok(ts_mw_search(&test.input, 1e-10, test.potential, test.flow, &tight, NULL));
    assert_true(loose.guesses > 0 && loose.reductions < tight.reductions);
    /* Appendix B: each reduction divides the residual by at least 16 / 5. */
    assert_at_most(tight.reductions, log(16 / 1e-10) / log(16.0 / 5) + 1);
    assert_at_most(tight.residual_cost, 1e-10 * test.optimum);
    end(&test);
}

static void no_demand_costs_nothing(void **state) {
    (void)state;
    trial test;
    begin(&test, instance_new(10, RING, PLAIN, 1), "mst", 0.5);
    memset(test.graph->demand, 0, sizeof test.graph->demand);
    test.optimum = 0;
    check_search(&test, 0);
    assert_false(check_guess(&test, 1));
    end(&test);
}

static void a_false_alpha_is_caught(void **state) {
    (void)state;
    trial test;
    begin(&test, instance_new(16, GRID, EQUAL, 1), "mst", 0.2);
    ts_oracle weak;
    assert_ok(ts_oracle_from_emulator(test.graph->index, &test.oracle, 50, &weak, NULL));
    weak.alpha = 1;
    test.input.oracle = &weak;
    ts_mw_bounds bounds;
    ts_error error;
    assert_refused(ts_mw_search(&test.input, 0, test.potential, test.flow, &bounds, &error),
                   TS_ERR_REJECTED, error, "alpha");
    ts_oracle_close(&weak);
    end(&test);
}

static void bad_arguments_are_refused(void **state) {
    (void)state;
    trial test;
    begin(&test, instance_new(14, ISLANDS, PLAIN, 1), "mst", 0.6);
    const ts_mw_instance *input = &test.input;
    double *p = test.potential, *f = test.flow;
    ts_mw_report report;
    ts_mw_bounds bounds;
    ts_error error;
    assert_refused(ts_mw_guess(input, 1, p, f, &report, &error), TS_ERR_ARGUMENT, error, "epsilon");
    test.input.epsilon = 0.5;
    assert_refused(ts_mw_guess(input, 0, p, f, &report, &error), TS_ERR_ARGUMENT, error, "guess");
    assert_refused(ts_mw_search(input, 2, p, f, &bounds, &error), TS_ERR_ARGUMENT, error, "toler");
    test.input.stop = (ts_stop){countdown_over, &(countdown){0}};
    assert_refused(ts_mw_guess(input, 1, p, f, &report, &error), TS_ERR_STOPPED, error, "stopped");
    test.input.stop = (ts_stop){0};
    test.graph->demand[0] = 1;
    test.graph->demand[13] = -1;
    assert_refused(ts_mw_search(input, 0, p, f, &bounds, &error), TS_ERR_UNBALANCED, error,
                   "component");
    test.graph->demand[0] = NAN;
    assert_refused(ts_mw_search(input, 0, p, f, &bounds, &error), TS_ERR_ARGUMENT, error, "node 0");
    end(&test);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(lemma_3_3_has_both_outcomes),
        cmocka_unit_test(corollary_3_5_holds_for_each_oracle),
        cmocka_unit_test(corollary_3_5_holds_on_untidy_graphs),
        cmocka_unit_test(a_smaller_tolerance_takes_more_reductions),
        cmocka_unit_test(no_demand_costs_nothing),
        cmocka_unit_test(a_false_alpha_is_caught),
        cmocka_unit_test(bad_arguments_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
