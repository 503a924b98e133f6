/* The handlers when memory runs out, time is up, the caller leaves, or an answer meets its limit.
 */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "../support/failing_alloc.h"
#include "api/scan.h"
#include <stdlib.h>
#include <string.h>

#define TEXT(string) ((ts_text){(string), strlen(string)})
#define SOLVE                                                                                      \
    "{\"method\":\"auto\",\"supply\":{\"Hamburg\":3,\"Ly\\u006fn\":2},\"balance\":\"partial\","    \
    "\"demand\":[{\"lon\":9.19,\"lat\":45.464,\"amount\":4}],\"edges\":[{\"edge\":1,\"cost\":2}]," \
    "\"include\":[\"flows\",\"potentials\",\"shipments\",\"geometry\",\"trace\"]}"

static api_limits limits = {100000, 32, 1 << 24, 100, 1 << 20, 1 << 24};

static api_reply run_batch(const api_call *call) {
    api_batch batch;
    api_reply reply;
    if (!api_batch_split(call, &batch, &reply))
        return reply;
    api_call part = *call;
    part.body = batch.bodies[0];
    api_reply answer = api_solve(&part);
    free(batch.bodies);
    if (answer.problem)
        return answer;
    reply = api_batch_join(call, &answer, 1);
    free(answer.body);
    return reply;
}

static api_reply solve_and_verify(const api_call *call) {
    api_reply answer = api_solve(call);
    if (answer.problem)
        return answer;
    api_reply report =
        api_verify(ts_index_graph(call->index), call->body, (ts_text){answer.body, answer.length});
    free(answer.body);
    return report;
}

static const struct {
    api_handler *handler;
    const char *body;
    api_problem problem;
} CALLS[] = {
    {solve_and_verify, SOLVE, API_NO_PROBLEM},
    {run_batch, "{\"requests\":[" SOLVE "]}", API_NO_PROBLEM},
    {api_estimate, "{\"supply\":{\"Hamburg\":1,\"Milan\":-1}}", API_NO_PROBLEM},
    {api_route, "{\"from\":\"Lisbon\",\"to\":\"Athens\",\"include\":[\"geometry\"]}",
     API_NO_PROBLEM},
    {api_distances, "{\"from\":[\"Lisbon\",\"Bari\"]}", API_NO_PROBLEM},
    {api_assign, "{\"left\":[\"Lisbon\",\"Bari\"],\"right\":[\"Lyon\"]}", API_NO_PROBLEM},
    {api_solve, "{\"supply\":{\"Atlantis\":1}}", API_UNKNOWN_NODE},
    {api_solve, "{\"supply\":{\"Hamburg\":1}}", API_UNBALANCED},
    {api_solve, "{\"typo\":[[", API_INVALID_JSON},
};
enum {
    CALL_COUNT = sizeof CALLS / sizeof *CALLS
};

static int open_demo(void **state) {
    api_init();
    return ts_index_open(NULL, NULL, NULL, (ts_index **)state, NULL) != TS_OK;
}

static int close_demo(void **state) {
    ts_index_free(*state);
    return 0;
}

static api_call new_call(const ts_index *index, const char *body) {
    api_call call = {
        .index = index, .limits = &limits, .body = TEXT(body), .arrival_ns = api_now_ns()};
    assert_int_equal(ts_workspace_new(index, &call.workspace, NULL), TS_OK);
    return call;
}

static api_problem problem_of(api_reply reply) {
    free(reply.body);
    return reply.problem;
}

static void a_failed_allocation_fails_one_request(void **state) {
    for (size_t i = 0; i < CALL_COUNT; i++) {
        size_t refusals = 0;
        for (size_t successes = 0, failed = true; failed; successes++) {
            long live = failing_alloc_live();
            api_call call = new_call(*state, CALLS[i].body);
            failing_alloc_arm(successes);
            api_problem problem = problem_of(CALLS[i].handler(&call));
            failed = failing_alloc_disarm();
            assert_true(problem == CALLS[i].problem || (failed && problem == API_OVERLOADED));
            refusals += problem == API_OVERLOADED;
            assert_int_equal(problem_of(CALLS[i].handler(&call)), CALLS[i].problem);
            ts_workspace_free(call.workspace);
            assert_int_equal(failing_alloc_live(), live);
        }
        assert_true(refusals > 0);
    }
}

static void a_late_or_cancelled_call_times_out(void **state) {
    atomic_bool cancelled = true;
    for (size_t i = 0; i < CALL_COUNT; i++) {
        api_call call = new_call(*state, CALLS[i].body), late = call;
        call.cancelled = &cancelled;
        assert_int_equal(problem_of(CALLS[i].handler(&call)), API_TIMEOUT);
        late.limits = &(api_limits){0, 32, 1 << 24, 100, 1 << 20, 1 << 24};
        assert_int_equal(problem_of(CALLS[i].handler(&late)), API_TIMEOUT);
        ts_workspace_free(call.workspace);
    }
}

static void the_timeout_counts_from_arrival(void **state) {
    api_call call = new_call(*state, "{\"timeout_ms\":999}");
    call.arrival_ns -= 1000000000;
    assert_int_equal(problem_of(api_solve(&call)), API_TIMEOUT);
    call.body = TEXT("{\"timeout_ms\":1e30}");
    assert_int_equal(problem_of(api_solve(&call)), API_NO_PROBLEM);
    ts_workspace_free(call.workspace);
}

static void scanning_notices_cancellation(void **state) {
    (void)state;
    enum {
        BYTES = 1 << 20
    };
    static char text[BYTES] = "[";
    for (size_t i = 1; i < BYTES; i++)
        text[i] = i % 2 ? '1' : ',';
    atomic_bool cancelled = false;
    api_call call = {.limits = &limits, .arrival_ns = api_now_ns(), .cancelled = &cancelled};
    api_task task = api_task_on_graph(&call, NULL);
    api_scanner scan = api_scanner_for(&task, (ts_text){text, BYTES});
    api_where item = api_enter(&scan, NULL);
    while (api_next(&scan, &item) && api_scan_number(&scan, &(double){0}))
        cancelled = true;
    assert_in_range(item.index, 1, BYTES / 16);
    assert_int_equal(problem_of(task.refusal), API_TIMEOUT);
}

static void the_answer_limit_is_exact(void **state) {
    api_call call = new_call(*state, "{\"from\":[\"Lisbon\",\"Bari\",\"Lyon\",\"Lille\"]}");
    api_reply whole = api_distances(&call);
    api_limits tight = limits;
    call.limits = &tight;
    for (tight.max_answer_bytes = 0; tight.max_answer_bytes < whole.length;
         tight.max_answer_bytes++)
        assert_int_equal(problem_of(api_distances(&call)), API_TOO_LARGE);
    api_reply fitting = api_distances(&call);
    assert_int_equal(fitting.length, whole.length);
    assert_memory_equal(fitting.body, whole.body, whole.length);
    free(fitting.body);
    free(whole.body);
    ts_workspace_free(call.workspace);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_failed_allocation_fails_one_request),
        cmocka_unit_test(a_late_or_cancelled_call_times_out),
        cmocka_unit_test(the_timeout_counts_from_arrival),
        cmocka_unit_test(scanning_notices_cancellation),
        cmocka_unit_test(the_answer_limit_is_exact),
    };
    return cmocka_run_group_tests(tests, open_demo, close_demo);
}
