/* What a request may take: memory from its budget, nodes for its shipments, and time. */
#include "../support/account.h"
#include "../support/instances.h"

#include <stdlib.h>

enum {
    LINE = 4000
};

static void every_method_stays_within_its_budget(void **state) {
    (void)state;
    for (ts_method method = TS_METHOD_AUTO; method <= TS_METHOD_SIMPLEX; method++) {
        instance made = instance_of((town){.side = 40});
        account memory = {0};
        ts_workspace_set_budget(made.workspace, account_budget(&memory));
        draw_pairs(&made, 30, true, 1);
        ts_request request = request_for(&made, (ts_request){.method = method, .epsilon = 0.5});
        ts_code code;
        while ((code = ts_solve(made.workspace, &request, &made.result, NULL)) == TS_ERR_MEMORY)
            memory.limit += 1 << 16;
        assert_true(code == TS_OK && memory.limit > 0 && memory.held > 0);
        ts_workspace_free(made.workspace);
        /* The tables of an oracle stay with the index. */
        assert_int_equal(memory.held > 0, method == TS_METHOD_MW);
        made.workspace = NULL;
        instance_free(&made);
        assert_int_equal(memory.held, 0);
    }
}

/* The first half of a line sends to the second, so the paths hold LINE² / 4 nodes. */
static instance long_hauls(void) {
    instance made = {.node_count = LINE, .net = calloc(LINE, sizeof(double))};
    assert_int_equal(ts_index_open("grid:4000x1", NULL, NULL, &made.index, NULL), TS_OK);
    assert_int_equal(ts_workspace_new(made.index, &made.workspace, NULL), TS_OK);
    for (uint32_t v = 0; made.net && v < LINE; v++)
        made.net[v] = v < LINE / 2 ? 1 : -1;
    return made;
}

static void an_assignment_keeps_no_paths(void **state) {
    (void)state;
    instance made = long_hauls();
    account memory = {.limit = LINE * LINE / 4 * sizeof(uint32_t) / 2};
    ts_workspace_set_budget(made.workspace, account_budget(&memory));
    static uint32_t right[LINE / 2];
    for (uint32_t i = 0; i < LINE / 2; i++)
        right[i] = LINE / 2 + i;
    ts_assignment found;
    assert_int_equal(ts_assign(made.workspace, (ts_nodes){LINE / 2, NULL},
                               (ts_nodes){LINE / 2, right}, (ts_stop){0}, &found, NULL),
                     TS_OK);
    assert_true(found.pair_count == LINE / 2 && found.cost == LINE * LINE / 4.0);
    instance_free(&made);
}

static bool has_flows(void *result) {
    return ((const ts_result *)result)->flow_count > 0;
}

static void shipments_obey_their_limit_and_the_stop(void **state) {
    (void)state;
    instance made = long_hauls();
    ts_result *result = &made.result;
    ts_request request = request_for(&made, (ts_request){.want = TS_WANT_SHIPMENTS});
    request.max_path_nodes = LINE * LINE / 4;
    assert_int_equal(ts_solve(made.workspace, &request, result, NULL), TS_ERR_TOO_LARGE);
    request.max_path_nodes += LINE / 2;
    request.stop = (ts_stop){has_flows, result};
    assert_int_equal(ts_solve(made.workspace, &request, result, NULL), TS_OK);
    assert_true(result->status == TS_TIMEOUT && result->flow_count == LINE - 1);
    assert_int_equal(result->shipment_count, 0);
    assert_int_equal(
        ts_split_shipments(made.workspace, request.max_path_nodes, (ts_stop){0}, result, NULL),
        TS_OK);
    assert_int_equal(result->shipment_count, LINE / 2);
    instance_free(&made);
}

static void shipments_need_flows_even_if_they_are_free(void **state) {
    (void)state;
    instance made = long_hauls();
    ts_request request = {.supply = {2, (uint32_t[]){0, 1}, (double[]){1, -1}},
                          .changes = &(ts_edge_change){0, 0},
                          .change_count = 1};
    assert_int_equal(ts_solve(made.workspace, &request, &made.result, NULL), TS_OK);
    assert_true(made.result.cost == 0);
    assert_int_equal(ts_split_shipments(made.workspace, 0, (ts_stop){0}, &made.result, NULL),
                     TS_ERR_ARGUMENT);
    instance_free(&made);
}

static bool at_once(void *unused) {
    (void)unused;
    return true;
}

static void unpacking_a_long_route_obeys_the_stop(void **state) {
    (void)state;
    instance made = {0};
    assert_int_equal(ts_index_open("grid:20000x1", NULL, NULL, &made.index, NULL), TS_OK);
    assert_int_equal(ts_workspace_new(made.index, &made.workspace, NULL), TS_OK);
    ts_path path;
    assert_int_equal(ts_route(made.workspace, 0, 19999, (ts_stop){at_once, NULL}, &path, NULL),
                     TS_ERR_STOPPED);
    instance_free(&made);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_method_stays_within_its_budget),
        cmocka_unit_test(an_assignment_keeps_no_paths),
        cmocka_unit_test(shipments_obey_their_limit_and_the_stop),
        cmocka_unit_test(shipments_need_flows_even_if_they_are_free),
        cmocka_unit_test(unpacking_a_long_route_obeys_the_stop),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
