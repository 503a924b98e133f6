/* Fails each allocation of the framework in turn. Most arrays come from arenas, which seldom call
 * the allocator, so a second sweep fails each request to an arena. */
#include "../framework/expect.h"

#include "../support/failing_alloc.h"
#include "base/arena.h"

/* Counts down to the request that fails, and on below 0. */
static long arena_successes = -1;

static size_t spoiled(size_t count) {
    return arena_successes-- == 0 ? SIZE_MAX : count;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the linker's names */
__typeof__(ts_arena_take) __real_ts_arena_take, __wrap_ts_arena_take;
__typeof__(ts_arena_fill) __real_ts_arena_fill, __wrap_ts_arena_fill;
__typeof__(ts_arena_copy) __real_ts_arena_copy, __wrap_ts_arena_copy;

void *__wrap_ts_arena_take(ts_arena *arena, size_t count, size_t size) {
    return __real_ts_arena_take(arena, spoiled(count), size);
}

void *__wrap_ts_arena_fill(ts_arena *arena, size_t count, size_t size, int byte) {
    return __real_ts_arena_fill(arena, spoiled(count), size, byte);
}

void *__wrap_ts_arena_copy(ts_arena *arena, const void *old, size_t count, size_t capacity,
                           size_t size) {
    return __real_ts_arena_copy(arena, old, count, spoiled(capacity), size);
}
/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

typedef ts_code scenario(instance *graph, const char *oracle, ts_error *error);

/* Returns whether there was an allocation number `turn` to fail. */
static bool fail_one(scenario *run, const char *oracle, bool in_arena, long turn) {
    long live = failing_alloc_live();
    instance *graph = instance_new(9, GRID, EQUAL, 1);
    instance_draw_demand(graph, EVERYWHERE);
    ts_error error = {0};
    if (in_arena)
        arena_successes = turn;
    else
        failing_alloc_arm((size_t)turn);
    ts_code code = run(graph, oracle, &error);
    bool failed = in_arena ? arena_successes < 0 : failing_alloc_disarm();
    arena_successes = -1;
    assert_int_equal(code, failed ? TS_ERR_MEMORY : TS_OK);
    assert_int_equal(error.code, code);
    /* The index's cache still serves. */
    assert_ok(run(graph, oracle, &error));
    instance_free(graph);
    assert_int_equal(failing_alloc_live(), live);
    return failed;
}

static void sweep(scenario *run, const char *oracle) {
    for (int in_arena = 0; in_arena < 2; in_arena++) {
        long turn = 0;
        while (fail_one(run, oracle, in_arena, turn))
            turn++;
        assert_true(turn > 2);
    }
}

static ts_code solve_with(const instance *graph, ts_request request, ts_error *error) {
    ts_workspace *workspace = NULL;
    ts_result result;
    request.want |= TS_WANT_TRACE;
    ts_code code = ts_workspace_new(graph->index, &workspace, error);
    if (code == TS_OK)
        code = ts_solve(workspace, &request, &result, error);
    if (code == TS_OK)
        assert_at_most(result.gap, request.epsilon);
    ts_workspace_free(workspace);
    return code;
}

static ts_code serve(instance *graph, const char *oracle, ts_error *error) {
    return solve_with(graph, instance_request(graph, oracle, 0.05), error);
}

static ts_code serve_partial_and_changed(instance *graph, const char *oracle, ts_error *error) {
    ts_request request = instance_request(graph, oracle, 0.05);
    graph->demand[0] += 7;
    request.balance = TS_BALANCE_PARTIAL;
    request.changes = &(ts_edge_change){1, 3};
    request.change_count = 1;
    return solve_with(graph, request, error);
}

static ts_code serve_wrapped(instance *graph, const char *name, ts_error *error) {
    ts_oracle inner, outer = {0};
    ts_request request = instance_request(graph, NULL, 0.05);
    request.own_oracle = &outer;
    ts_code code = ts_oracle_open(graph->index, name, (ts_stop){0}, &inner, error);
    if (code == TS_OK)
        code = ts_oracle_from_emulator(graph->index, &inner, 1, &outer, error);
    if (code == TS_OK)
        code = solve_with(graph, request, error);
    ts_oracle_close(&outer);
    ts_oracle_close(&inner);
    return code;
}

static ts_code boost_as_printed(instance *graph, const char *name, ts_error *error) {
    double potential[MAX_NODES], flow[MAX_EDGES];
    ts_oracle oracle;
    ts_mw_instance input = {graph->index, &oracle, graph->demand, 0.5, {0}};
    ts_code code = ts_oracle_open(graph->index, name, (ts_stop){0}, &oracle, error);
    if (code == TS_OK)
        code = ts_mw_guess(&input, 1, potential, flow, &(ts_mw_report){0}, error);
    if (code == TS_OK)
        code = ts_mw_search(&input, 1, potential, flow, &(ts_mw_bounds){0}, error);
    if (code == TS_OK)
        code = ts_mw_repair(graph->index, graph->demand, (ts_stop){0}, flow, error);
    ts_oracle_close(&oracle);
    return code;
}

static void times_four(void *context, const double *in, double *out) {
    for (uint32_t node = 0; node < ((const instance *)context)->node_count; node++)
        out[node] = 4 * in[node];
}

static ts_code wrap_matrix(instance *graph, const char *unused, ts_error *error) {
    (void)unused;
    ts_matrix matrix = {graph->node_count, graph->node_count, times_four, times_four, graph};
    ts_oracle oracle;
    ts_code code =
        ts_oracle_from_approximator(graph->index, &matrix, 0, (ts_stop){0}, &oracle, error);
    ts_oracle_close(&oracle);
    return code;
}

static void the_served_method_leaks_nothing(void **state) {
    (void)state;
    for (size_t i = 0; ts_oracle_name(i); i++)
        sweep(serve, ts_oracle_name(i));
    sweep(serve_partial_and_changed, "electrical");
}

static void the_oracles_leak_nothing(void **state) {
    (void)state;
    for (size_t i = 0; ts_oracle_name(i); i++)
        sweep(serve_wrapped, ts_oracle_name(i));
    sweep(wrap_matrix, NULL);
}

static void the_printed_algorithms_leak_nothing(void **state) {
    (void)state;
    sweep(boost_as_printed, "electrical");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_served_method_leaks_nothing),
        cmocka_unit_test(the_oracles_leak_nothing),
        cmocka_unit_test(the_printed_algorithms_leak_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
