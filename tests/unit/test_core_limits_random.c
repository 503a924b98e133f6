/* Seeded problems with limits: every method, stop and budget gives an answer that verifies. */
#include "../support/account.h"
#include "../support/limited.h"

#include <math.h>
#include <string.h>

static void assert_verified(const limited_instance *drawn, ts_request request) {
    ts_error error = {0};
    request.stop = (ts_stop){0};
    if (ts_verify(drawn->graph, &request, &drawn->made.result, &error) != TS_OK)
        fail_msg("%s", error.message);
}

static ts_code solve(limited_instance *drawn, ts_request request) {
    ts_code code = ts_solve(drawn->made.workspace, &request, &drawn->made.result, NULL);
    if (code == TS_OK)
        assert_verified(drawn, request);
    return code;
}

static bool close_to(double one, double other) {
    return fabs(one - other) <= 1e-9 * fabs(other);
}

static limited_town town_for(uint32_t seed) {
    return (limited_town){4 + seed % 29, seed % 3 ? 1 + seed % 5 : MOST_ENTRIES, seed};
}

static void the_methods_agree(void **state) {
    (void)state;
    static const ts_method others[] = {TS_METHOD_BOOST, TS_METHOD_SIMPLEX};
    unsigned infeasible = 0, by_columns = 0;
    for (uint32_t seed = 0; seed < 200; seed++) {
        limited_instance drawn;
        draw_limited(town_for(seed), &drawn);
        ts_code code = solve(&drawn, drawn.request);
        ts_result first = drawn.made.result;
        assert_true(code == TS_ERR_INFEASIBLE || (code == TS_OK && first.status == TS_OPTIMAL));
        infeasible += code == TS_ERR_INFEASIBLE;
        by_columns += !strstr(first.stats.method, "simplex");
        for (unsigned i = 0; i < 2; i++) {
            drawn.request.method = others[i];
            assert_int_equal(solve(&drawn, drawn.request), code);
            assert_true(close_to(drawn.made.result.cost, first.cost));
            assert_true(close_to(drawn.made.result.stranded_surplus, first.stranded_surplus));
        }
        instance_free(&drawn.made);
    }
    assert_true(infeasible > 5 && infeasible < 100 && by_columns > 20);
}

static bool count_down(void *context) {
    unsigned *left = context;
    *left -= *left > 0;
    return *left == 0;
}

static void a_stop_at_any_poll_leaves_a_proof_or_nothing(void **state) {
    (void)state;
    unsigned timeouts = 0;
    for (uint32_t seed = 0; seed < 36; seed++) {
        limited_instance drawn;
        draw_limited((limited_town){16, seed % 5 ? 3 : MOST_ENTRIES, seed}, &drawn);
        drawn.request.method = seed % 3 ? TS_METHOD_AUTO : TS_METHOD_SIMPLEX;
        ts_code usual = solve(&drawn, drawn.request);
        double optimum = drawn.made.result.cost, slack = 1e-9 * fabs(optimum);
        for (unsigned polls = 1, left = 0; !left; polls++) {
            left = polls;
            drawn.request.stop = (ts_stop){count_down, &left};
            ts_code code = solve(&drawn, drawn.request);
            assert_true(code == usual || (code == TS_ERR_STOPPED && !left));
            const ts_result *found = &drawn.made.result;
            assert_true(code != TS_OK ||
                        (found->lower_bound <= optimum + slack && found->cost >= optimum - slack));
            timeouts += code == TS_OK && found->status == TS_TIMEOUT;
        }
        instance_free(&drawn.made);
    }
    assert_true(timeouts > 10);
}

static void an_estimate_brackets_the_optimum(void **state) {
    (void)state;
    for (uint32_t seed = 0; seed < 60; seed++) {
        limited_instance drawn;
        draw_limited(town_for(seed), &drawn);
        ts_result *found = &drawn.made.result;
        ts_code code = solve(&drawn, drawn.request);
        double optimum = found->cost, slack = 1e-9 * fabs(optimum);
        assert_int_equal(ts_estimate(drawn.made.workspace, &drawn.request, found, NULL), code);
        assert_true(found->lower_bound <= optimum + slack && found->cost >= optimum - slack);
        found->status = TS_TIMEOUT; /* which promises no gap */
        if (code == TS_OK)
            assert_verified(&drawn, drawn.request);
        instance_free(&drawn.made);
    }
}

static void the_trace_shows_both_bounds_closing_in(void **state) {
    (void)state;
    limited_instance drawn;
    draw_limited((limited_town){40, MOST_ENTRIES, TS_BALANCE_PRICED}, &drawn);
    drawn.request.method = TS_METHOD_BOOST;
    drawn.request.want |= TS_WANT_TRACE;
    assert_int_equal(solve(&drawn, drawn.request), TS_OK);
    const ts_result *found = &drawn.made.result;
    const ts_trace_point *trace = found->trace, *last = trace + found->trace_count - 1;
    assert_true(found->trace_count >= 4 && isfinite(last[-1].cost) && last[-1].cost > last->cost);
    for (const ts_trace_point *point = trace; point < last; point++)
        assert_true(point[0].round < point[1].round && point[0].cost >= point[1].cost &&
                    point[0].lower_bound <= point[1].lower_bound);
    assert_true(last->cost == found->cost && last->lower_bound == found->lower_bound);
    instance_free(&drawn.made);
}

static void all_memory_comes_from_the_budget(void **state) {
    (void)state;
    for (uint32_t seed = 0; seed < 12; seed++) {
        limited_instance drawn;
        draw_limited((limited_town){30, seed % 3 ? 3 : MOST_ENTRIES, seed}, &drawn);
        ts_code usual = solve(&drawn, drawn.request), code;
        double optimum = drawn.made.result.cost;
        account memory = {0};
        ts_workspace_set_budget(drawn.made.workspace, account_budget(&memory));
        while ((code = solve(&drawn, drawn.request)) == TS_ERR_MEMORY)
            memory.limit += 1 << 16;
        assert_true(code == usual && drawn.made.result.cost == optimum && memory.limit > 0);
        instance_free(&drawn.made);
        assert_int_equal(memory.held, 0);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_methods_agree),
        cmocka_unit_test(a_stop_at_any_poll_leaves_a_proof_or_nothing),
        cmocka_unit_test(an_estimate_brackets_the_optimum),
        cmocka_unit_test(the_trace_shows_both_bounds_closing_in),
        cmocka_unit_test(all_memory_comes_from_the_budget),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
