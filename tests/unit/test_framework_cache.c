/* The oracles' tables are seeded, built once, and shared between threads. */
#include "../framework/expect.h"

#include <pthread.h>

enum {
    THREADS = 4
};

typedef struct worker {
    const instance *graph;
    const char *oracle;
    ts_code code;
    uint32_t rounds;
    double potential[MAX_NODES];
} worker;

static void *solve(void *context) {
    worker *own = context;
    ts_workspace *workspace = NULL;
    ts_request request = instance_request(own->graph, own->oracle, 0.02);
    ts_result result;
    own->code = ts_workspace_new(own->graph->index, &workspace, NULL);
    if (own->code == TS_OK)
        own->code = ts_solve(workspace, &request, &result, NULL);
    if (own->code == TS_OK) {
        own->rounds = result.stats.rounds;
        memcpy(own->potential, result.potentials, own->graph->node_count * sizeof(double));
    }
    ts_workspace_free(workspace);
    return NULL;
}

static void *overwrite_stack(void *unused) {
    volatile char bytes[1 << 15];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = -1;
    return unused;
}

static instance *same_graph(void) {
    instance *graph = instance_new(80, SPARSE, PLAIN, 1);
    instance_draw_demand(graph, EVERYWHERE);
    return graph;
}

static void assert_same(const worker *one, const worker *other) {
    assert_ok(one->code);
    assert_ok(other->code);
    assert_int_equal(one->rounds, other->rounds);
    assert_memory_equal(one->potential, other->potential, sizeof one->potential);
}

static void threads_that_race_to_build_get_the_same_answer(void **state) {
    (void)state;
    for (size_t i = 0; ts_oracle_name(i); i++) {
        instance *shared = same_graph(), *separate = same_graph();
        worker workers[THREADS], alone = {separate, .oracle = ts_oracle_name(i)};
        pthread_t threads[THREADS];
        for (int k = 0; k < THREADS; k++) {
            workers[k] = (worker){shared, .oracle = alone.oracle};
            assert_int_equal(pthread_create(&threads[k], NULL, solve, &workers[k]), 0);
        }
        solve(&alone);
        for (int k = 0; k < THREADS; k++)
            pthread_join(threads[k], NULL);
        for (int k = 0; k < THREADS; k++)
            assert_same(&workers[k], &alone);
        instance_free(shared);
        instance_free(separate);
    }
}

/* Building polls the stop, so an oracle that opens in spite of one was not built again. */
static void an_oracle_is_built_once(void **state) {
    (void)state;
    instance *graph = same_graph();
    const ts_stop stopped = {countdown_over, &(countdown){0}};
    for (size_t i = 0; ts_oracle_name(i); i++) {
        const char *name = ts_oracle_name(i);
        ts_oracle oracle;
        assert_int_equal(ts_oracle_open(graph->index, name, stopped, &oracle, NULL),
                         TS_ERR_STOPPED);
        assert_ok(ts_oracle_open(graph->index, name, (ts_stop){0}, &oracle, NULL));
        ts_oracle_close(&oracle);
        assert_ok(ts_oracle_open(graph->index, name, stopped, &oracle, NULL));
        ts_oracle_close(&oracle);
    }
    instance_free(graph);
}

static void what_a_solve_built_serves_later_callers(void **state) {
    (void)state;
    for (size_t i = 0; ts_oracle_name(i); i++) {
        instance *graph = same_graph();
        worker first = {graph, .oracle = ts_oracle_name(i)}, second = first;
        pthread_t thread;
        assert_int_equal(pthread_create(&thread, NULL, solve, &first), 0);
        pthread_join(thread, NULL);
        /* The next thread gets the same stack, and overwrites whatever was left there. */
        assert_int_equal(pthread_create(&thread, NULL, overwrite_stack, NULL), 0);
        pthread_join(thread, NULL);
        solve(&second);
        assert_same(&first, &second);
        instance_free(graph);
    }
}

static void changed_edges_leave_the_cache_alone(void **state) {
    (void)state;
    for (size_t i = 0; ts_oracle_name(i); i++) {
        instance *used = same_graph(), *fresh = same_graph();
        worker after = {used, .oracle = ts_oracle_name(i)}, alone = {fresh, .oracle = after.oracle};
        for (; used->change_count < MAX_CHANGES; used->change_count++)
            used->changes[used->change_count] = (ts_edge_change){(uint32_t)used->change_count, 0.5};
        solve(&after);
        assert_ok(after.code);
        used->change_count = 0;
        solve(&after);
        solve(&alone);
        assert_same(&after, &alone);
        instance_free(used);
        instance_free(fresh);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(threads_that_race_to_build_get_the_same_answer),
        cmocka_unit_test(an_oracle_is_built_once),
        cmocka_unit_test(what_a_solve_built_serves_later_callers),
        cmocka_unit_test(changed_edges_leave_the_cache_alone),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
