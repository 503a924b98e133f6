/* Limits, prices and negative costs, on problems small enough to work out by hand. */
#include "../support/instances.h"

#include <math.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define AMOUNT(node, value) ((ts_amounts){1, (uint32_t[]){node}, (double[]){value}})
#define OPEN(nodes, lanes) open_lanes(nodes, lanes, COUNT(lanes))
#define ANY INFINITY

enum {
    MOST_LANES = 8
};

/* A one-way edge. */
typedef struct lane {
    uint32_t from, to;
    double cost, capacity, minimum;
} lane;

static ts_graph *graph_of(uint32_t node_count, const lane *lanes, uint32_t count) {
    ts_edge edges[MOST_LANES];
    ts_edge_limits limits[MOST_LANES];
    for (uint32_t e = 0; e < count; e++) {
        edges[e] = (ts_edge){lanes[e].from, lanes[e].to, lanes[e].cost, INFINITY};
        limits[e] = (ts_edge_limits){lanes[e].capacity, INFINITY, lanes[e].minimum};
    }
    ts_graph *graph;
    assert_int_equal(ts_graph_from_limited_edges(node_count, edges, limits, count, &graph, NULL),
                     TS_OK);
    return graph;
}

static instance open_lanes(uint32_t node_count, const lane *lanes, uint32_t count) {
    instance made = {.node_count = node_count};
    assert_int_equal(ts_prepare(graph_of(node_count, lanes, count), NULL, &made.index, NULL),
                     TS_OK);
    assert_int_equal(ts_workspace_new(made.index, &made.workspace, NULL), TS_OK);
    return made;
}

/* Every method must prove this cost, with potentials or without. The last result stays. */
static const ts_result *optimum(instance *made, ts_request request, double cost) {
    static const ts_method methods[] = {TS_METHOD_SIMPLEX, TS_METHOD_BOOST, TS_METHOD_AUTO};
    const ts_graph *graph = request.graph ? request.graph : ts_index_graph(made->index);
    for (unsigned turn = 0; turn < 2 * COUNT(methods); turn++) {
        ts_error error = {0};
        request.method = methods[turn / 2];
        request.want =
            turn % 2 ? EVERYTHING | TS_WANT_BOTTLENECKS | TS_WANT_SHIPMENTS : TS_WANT_FLOWS;
        if (ts_solve(made->workspace, &request, &made->result, &error) != TS_OK ||
            ts_verify(graph, &request, &made->result, &error) != TS_OK)
            fail_msg("%s", error.message);
        if (made->result.status != TS_OPTIMAL ||
            !(fabs(made->result.cost - cost) <= 1e-13 * fabs(cost)))
            fail_msg("turn %u: %.17g to %.17g", turn, made->result.lower_bound, made->result.cost);
    }
    return &made->result;
}

static ts_code code_of(instance *made, ts_request request) {
    return ts_solve(made->workspace, &request, &made->result, NULL);
}

/* Two tiers from 0 to 1 and on to 2, and a dear way round. */
static const lane TIERS[] = {{0, 1, 1, 4, 0}, {0, 1, 3, 5, 0}, {1, 2, 1, ANY, 0}, {0, 2, 10, 6, 0}};

static ts_request across(double amount) {
    static const uint32_t ends[] = {0, 2};
    static double value;
    value = amount;
    return (ts_request){.supply = {1, &ends[0], &value}, .demand = {1, &ends[1], &value}};
}

static void tiers_fill_in_order_and_have_prices(void **state) {
    (void)state;
    instance made = OPEN(3, TIERS);
    const ts_result *found = optimum(&made, across(10), 4 * 2 + 5 * 4 + 10);
    assert_int_equal(found->bottleneck_count, 2);
    assert_true(found->bottlenecks[0].edge == 0 && found->bottlenecks[0].price == 8);
    assert_true(found->bottlenecks[1].edge == 1 && found->bottlenecks[1].price == 6);
    instance_free(&made);
}

static void a_request_changes_limits_for_itself(void **state) {
    (void)state;
    instance made = OPEN(3, TIERS);
    ts_request request = across(10);
    request.limits = (ts_limit_change[]){{0, INFINITY, NAN}, {3, NAN, 2}};
    request.limit_count = 2;
    optimum(&made, request, 8 * 2 + 2 * 10);
    request.limits = (ts_limit_change[]){{0, INFINITY, NAN}, {3, NAN, 7}};
    assert_int_equal(code_of(&made, request), TS_ERR_ARGUMENT);
    request = across(10);
    request.node_capacities = AMOUNT(1, 6);
    const ts_result *found = optimum(&made, request, 4 * 2 + 2 * 4 + 4 * 10);
    assert_true(found->node_prices.count == 1 && found->node_prices.values[0] == 6);
    request.method = TS_METHOD_MW;
    assert_int_equal(code_of(&made, request), TS_ERR_UNSUPPORTED);
    optimum(&made, across(10), 38);
    instance_free(&made);
}

static void too_much_names_the_cut_or_moves_in_part(void **state) {
    (void)state;
    instance made = OPEN(3, TIERS);
    ts_request request = across(20);
    assert_int_equal(code_of(&made, request), TS_ERR_INFEASIBLE);
    assert_true(made.result.stranded_surplus == 5 && made.result.cut.edges.count == 3);
    assert_true(made.result.stranded.count == 1 && made.result.stranded.nodes[0] == 0);
    request.balance = TS_BALANCE_PARTIAL;
    const ts_result *found = optimum(&made, request, 88);
    assert_true(found->unused_supply.values[0] == 5 && found->unmet_demand.values[0] == 5);
    instance_free(&made);
}

static void demand_is_served_where_it_pays(void **state) {
    (void)state;
    instance made = OPEN(3, TIERS);
    ts_request request = across(20);
    request.supply_costs = (double[]){2};
    request.penalties = (double[]){7};
    assert_int_equal(code_of(&made, request), TS_ERR_ARGUMENT);
    request.balance = TS_BALANCE_PRICED;
    const ts_result *found = optimum(&made, request, 28 + 9 * 2 + 11 * 7);
    assert_true(found->supply_cost == 18 && found->penalty_cost == 77);
    assert_true(found->supply_left[0] == 11 && found->demand_left[0] == 11);
    instance_free(&made);
}

static void a_negative_cycle_is_filled_or_named(void **state) {
    (void)state;
    const lane lanes[] = {{0, 1, -5, ANY, 0}, {1, 2, 1, 3, 0}, {2, 0, 2, ANY, 0}};
    instance made = OPEN(4, lanes);
    const ts_result *found = optimum(&made, (ts_request){0}, -6);
    assert_true(found->shipment_count == 1 && found->shipments[0].from == found->shipments[0].to);
    ts_request request = {.limits = &(ts_limit_change){1, INFINITY, NAN}, .limit_count = 1};
    assert_int_equal(code_of(&made, request), TS_ERR_UNBOUNDED);
    assert_int_equal(made.result.cycle.count, 3);
    request.supply = AMOUNT(0, 1);
    request.demand = AMOUNT(3, 1);
    assert_int_equal(code_of(&made, request), TS_ERR_INFEASIBLE);
    ts_path path;
    assert_int_equal(ts_route(made.workspace, 0, 2, (ts_stop){0}, &path, NULL), TS_ERR_UNBOUNDED);
    instance_free(&made);
}

static void routes_tables_and_pairs_honour_negative_costs(void **state) {
    (void)state;
    const lane lanes[] = {{0, 1, 4, 0, 0}, {1, 2, -9, 1, 0}, {0, 2, 1, ANY, 0}};
    instance made = OPEN(3, lanes);
    ts_path path;
    assert_int_equal(ts_route(made.workspace, 0, 2, (ts_stop){0}, &path, NULL), TS_OK);
    assert_true(path.cost == -5 && path.edge_count == 2);
    double table[6];
    const double expected[] = {0, 4, -5, INFINITY, 0, -9};
    assert_int_equal(ts_distances(made.workspace, (ts_nodes){2, NULL}, (ts_nodes){3, NULL},
                                  (ts_stop){0}, table, NULL),
                     TS_OK);
    for (size_t i = 0; i < COUNT(table); i++)
        assert_true(table[i] == expected[i]);
    /* The partner on the same node costs 0, and so is the dearer one. */
    const uint32_t left[] = {2, 0}, right[] = {2};
    ts_assignment found;
    assert_int_equal(ts_assign(made.workspace, (ts_nodes){2, left}, (ts_nodes){1, right},
                               (ts_stop){0}, &found, NULL),
                     TS_OK);
    assert_true(found.cost == -5 && found.pair_count == 1);
    assert_true(found.pairs[0].left == 1 && found.pairs[0].cost == -5);
    instance_free(&made);
}

static void a_request_brings_its_own_graph(void **state) {
    (void)state;
    const lane lanes[] = {{0, 4, 2, 1, 0}, {0, 4, 5, ANY, 0}};
    instance made = OPEN(3, TIERS);
    ts_graph *own = graph_of(5, lanes, COUNT(lanes)), *empty = graph_of(1, lanes, 0);
    optimum(&made, (ts_request){.supply = AMOUNT(0, 3), .demand = AMOUNT(4, 3), .graph = own}, 12);
    optimum(&made, (ts_request){.graph = empty}, 0);
    ts_graph_free(own);
    ts_graph_free(empty);
    ts_workspace_trim(made.workspace);
    optimum(&made, across(10), 38);
    instance_free(&made);
}

/* ---- Numbers that are far apart, or that doubles do not hold ---- */

static void unlimited_amounts_pose_a_maximum_flow(void **state) {
    (void)state;
    const lane lanes[] = {{0, 1, 0.1, 3, 0}, {1, 2, 0.7, 1e8, 0}, {0, 2, 0.3, 1, 0}};
    const double unlimited[] = {1e9, 1e15, 1e30};
    instance made = OPEN(3, lanes);
    for (size_t i = 0; i < COUNT(unlimited); i++) {
        ts_request request = across(unlimited[i]);
        request.balance = TS_BALANCE_PARTIAL;
        assert_true(optimum(&made, request, 2.7)->residue == 0);
    }
    instance_free(&made);
}

static void a_prohibitive_price_costs_the_others_no_digits(void **state) {
    (void)state;
    const lane lanes[] = {{0, 2, 3e-9, ANY, 0},
                          {0, 2, 2e-9, 1, 0},
                          {0, 1, 2e-9, 1, 0},
                          {1, 2, -1e-9, ANY, 0},
                          {0, 2, 1e30, ANY, 0}};
    instance made = OPEN(3, lanes);
    ts_request request = across(3);
    optimum(&made, request, 6e-9);
    request.balance = TS_BALANCE_PRICED;
    request.penalties = (double[]){1e30};
    optimum(&made, request, 6e-9);
    instance_free(&made);
}

static void a_prohibitive_cost_hides_no_negative_cycle(void **state) {
    (void)state;
    const lane lanes[] = {{0, 1, -2e-9, ANY, 0}, {1, 0, 1e-9, ANY, 0}, {1, 2, 1e30, ANY, 0}};
    instance made = OPEN(3, lanes);
    assert_int_equal(code_of(&made, (ts_request){0}), TS_ERR_UNBOUNDED);
    instance_free(&made);
}

static void a_wide_cycle_is_filled_unless_it_stands_for_unlimited(void **state) {
    (void)state;
    lane lanes[] = {{0, 1, -2, 1e12, 0}, {1, 0, 1, ANY, 0}, {1, 2, 1, 5, 0}};
    instance made = OPEN(3, lanes);
    optimum(&made, across(3), -1e12);
    assert_int_equal(code_of(&made, across(6)), TS_ERR_INFEASIBLE);
    instance_free(&made);
    lanes[0].capacity = 1e30;
    made = OPEN(3, lanes);
    assert_int_equal(code_of(&made, across(3)), TS_ERR_UNBOUNDED);
    assert_int_equal(code_of(&made, across(6)), TS_ERR_INFEASIBLE);
    instance_free(&made);
}

static void an_unlimited_demand_multiplies_no_last_digit(void **state) {
    (void)state;
    const lane lanes[] = {{0, 1, -3.6327569978631846, ANY, 0}};
    instance made = OPEN(2, lanes);
    optimum(&made,
            (ts_request){.demand = AMOUNT(1, 1e30),
                         .penalties = (double[]){0},
                         .balance = TS_BALANCE_PRICED},
            0);
    instance_free(&made);
}

static void a_prohibitive_cost_that_is_paid_is_proved(void **state) {
    (void)state;
    const lane lanes[] = {{0, 1, -1e-9, ANY, 0}, {1, 2, 1e30, ANY, 0}};
    instance made = OPEN(3, lanes);
    optimum(&made, across(3), 3e30);
    instance_free(&made);
}

static void a_plan_of_nothing_is_optimal_with_real_costs(void **state) {
    (void)state;
    const lane lanes[] = {{0, 1, -19.23, 173, 0}, {2, 0, 12.59, 73, 0}, {1, 3, -11.98, 129, 0}};
    instance made = OPEN(4, lanes);
    optimum(&made, (ts_request){.node_capacities = {4, NULL, (double[]){0, 3, 26, 29}}}, 0);
    instance_free(&made);
}

static void a_minimum_of_a_third_sends_no_dust_round(void **state) {
    (void)state;
    const lane lanes[] = {{0, 2, 3, ANY, 1 / 3.0}, {2, 0, 1, ANY, 0}, {1, 2, 1, ANY, 0}};
    instance made = OPEN(3, lanes);
    ts_request request = {.supply = {2, (uint32_t[]){0, 1}, (double[]){1 / 3.0, 100}},
                          .demand = AMOUNT(2, 200),
                          .balance = TS_BALANCE_PARTIAL};
    assert_int_equal(optimum(&made, request, 101)->flow_count, 2);
    instance_free(&made);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(tiers_fill_in_order_and_have_prices),
        cmocka_unit_test(a_request_changes_limits_for_itself),
        cmocka_unit_test(too_much_names_the_cut_or_moves_in_part),
        cmocka_unit_test(demand_is_served_where_it_pays),
        cmocka_unit_test(a_negative_cycle_is_filled_or_named),
        cmocka_unit_test(routes_tables_and_pairs_honour_negative_costs),
        cmocka_unit_test(a_request_brings_its_own_graph),
        cmocka_unit_test(unlimited_amounts_pose_a_maximum_flow),
        cmocka_unit_test(a_prohibitive_price_costs_the_others_no_digits),
        cmocka_unit_test(a_prohibitive_cost_hides_no_negative_cycle),
        cmocka_unit_test(a_wide_cycle_is_filled_unless_it_stands_for_unlimited),
        cmocka_unit_test(an_unlimited_demand_multiplies_no_last_digit),
        cmocka_unit_test(a_prohibitive_cost_that_is_paid_is_proved),
        cmocka_unit_test(a_plan_of_nothing_is_optimal_with_real_costs),
        cmocka_unit_test(a_minimum_of_a_third_sends_no_dust_round),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
