/* Ids that are nearly the same, and graphs drafted with ids. */
#include "../support/graph_checks.h"

#include "../support/account.h"
#include "graph/similar.h"
#include <stdio.h>
#include <stdlib.h>

static bool fold_alike(const char *one, const char *other) {
    ts_fold_buffer buffers[3];
    ts_text folded = ts_fold(ts_text_of(one), &buffers[0]);
    assert_true(ts_text_equal(ts_fold(folded, &buffers[2]), folded));
    return ts_text_equal(folded, ts_fold(ts_text_of(other), &buffers[1]));
}

static void similar_ids_fold_alike_and_others_do_not(void **state) {
    (void)state;
    static const char *const twins[][2] = {
        {"DC 1", "dc1"},
        {"New  York\u00a0", "NEW YORK"},
        {"Acme Inc.", "acme inc"},
        {"KÖLN", "Köln"},
        {"ŁÓDŹ", "łódź"},
        {"Gießen", "GIESSEN"},
        {"МОСКВА", "москва"},
        {"ΒΌΛΟΣ", "βόλος"},
        {"ＤＣ\u3000１", "DC 1"},
        {"ｶﾞｽﾊﾟﾝ", "ガスパン"},
        {"2.0", "2"},
        {"1e+05", "100000"},
        {"007", "7"},
        {"1.50", "15E-1"},
        {"0.050", "5e-2"},
        {"-3.0", "-3"},
        {"0.0", "0"},
        {"1.2e3", "1200."},
    };
    static const char *const strangers[][2] = {
        {"1 23", "12 3"},
        {"Köln", "Koln"},
        {"A-1", "A1"},
        {"1.5", "15"},
        {"10", "1"},
        {"-3", "3"},
        {"12345678901234567890123", "12345678901234567890124"},
        {".", ".."},
        {"a.b", "ab"},
        {"1e", "1"},
    };
    for (size_t i = 0; i < COUNT_OF(twins); i++)
        if (!fold_alike(twins[i][0], twins[i][1]))
            fail_msg("%s is not %s", twins[i][0], twins[i][1]);
    for (size_t i = 0; i < COUNT_OF(strangers); i++)
        if (fold_alike(strangers[i][0], strangers[i][1]))
            fail_msg("%s is %s", strangers[i][0], strangers[i][1]);
    char *longest = repeated("1", "0", TS_LONGEST_FOLDED_ID - 4, "e99");
    assert_false(fold_alike(longest, "1"));
    free(longest);
}

static void twins_get_a_warning_until_an_option_settles_them(void **state) {
    (void)state;
    const char *file = "u,v,cost\nDC 1,2.0,1\nDc 1,2,1\n";
    assert_warns(file, NULL,
                 "similar_ids: \"DC 1\" and \"Dc 1\" are two nodes (2 such pairs in all)");
    assert_warns(file, WITH(.exact_ids = true), NULL);
    ts_graph *graph = graph_of(file, WITH(.fold_ids = true));
    assert_node_ids(graph, "DC 1|2.0");
    assert_warning(graph, NULL);
    assert_int_equal(ts_graph_find_node(graph, ts_text_of("dc1.")), 0);
    assert_int_equal(ts_graph_find_node(graph, ts_text_of("2")), 1);
    ts_graph_free(graph);
    static const char *const numbered[] = {"9 4 1\n4.0 7 1\n", "a 1 3 1\na 2 3 1\n"};
    for (size_t i = 0; i < COUNT_OF(numbered); i++) {
        graph = graph_of(numbered[i], WITH(.fold_ids = true));
        assert_int_equal(ts_graph_find_node(graph, ts_text_of(i ? "2.0" : "07")), 1);
        ts_graph_free(graph);
    }
    assert_fails(ts_text_of(file), WITH(.fold_ids = true, .exact_ids = true), TS_ERR_ARGUMENT,
                 "not both");
}

static void the_nearest_id_is_suggested(void **state) {
    (void)state;
    ts_graph *graph = graph_of("u,v\nHamburg,Homburg\nWien,1.0\n1234,Rotterdam Port\n", NULL);
    static const struct {
        const char *id;
        uint32_t node;
    } cases[] = {
        {"HOMBURG", 1}, {"Hambrug", 0},      {"Homburgh", 1},   {"Wein", 2},
        {"1", 3},       {"Roterdam prt", 5}, {"1235", TS_NONE}, {"Paris", TS_NONE},
        {"", TS_NONE},  {"\xff", TS_NONE},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_int_equal(ts_graph_suggest_node(graph, ts_text_of(cases[i].id), (ts_stop){0}),
                         cases[i].node);
    ts_graph_free(graph);
}

/* A chain of nodes called "N0", "N1", ..., whose last edge alone has an id and a capacity. */
static ts_code draft_chain(const ts_draft_options *options, uint32_t edges, ts_graph **graph) {
    ts_draft *draft;
    *graph = NULL;
    ts_code code = ts_draft_new(options, &draft, NULL);
    for (uint32_t v = 0, node; code == TS_OK && v <= edges; v++) {
        char id[16];
        snprintf(id, sizeof id, "N%u", v);
        code = ts_draft_node(draft, ts_text_of(id), &node, NULL);
        if (code == TS_OK && v)
            code = ts_draft_edge(draft, (ts_edge){node - 1, node, -1, INFINITY},
                                 v == edges ? &(ts_edge_limits){5, 5, 1} : NULL,
                                 ts_text_of(v == edges ? "last" : ""), NULL);
    }
    if (code == TS_OK)
        code = ts_draft_finish(draft, graph, NULL);
    ts_draft_free(draft);
    return code;
}

static void a_draft_becomes_the_same_graph_each_time(void **state) {
    (void)state;
    ts_graph *graph, *again;
    assert_int_equal(draft_chain(NULL, 3, &graph), TS_OK);
    assert_int_equal(draft_chain(NULL, 3, &again), TS_OK);
    assert_null(graph_fault(graph));
    assert_edges(graph, "N0>N1 -1, N1>N2 -1, N2>N3 -1 min 1 max 5");
    assert_edge_ids(graph, "1|2|last");
    assert_int_not_equal(graph->node_ids.hash_key, again->node_ids.hash_key);
    assert_int_equal(ts_graph_fingerprint(graph), ts_graph_fingerprint(again));
    ts_graph_free(graph);
    ts_graph_free(again);
}

static void a_draft_refuses_bad_parts(void **state) {
    (void)state;
    static const struct {
        ts_edge edge;
        ts_edge_limits limits;
        const char *id, *message;
    } cases[] = {
        {{0, 1, 1, 1}, {1, 1, 0}, "", "nodes below 1"},
        {{0, 0, -1, 1}, {1, 1, 0}, "", "only if it is one-way"},
        {{0, 0, 1, 1}, {1, 1, 2}, "", "above the capacity"},
        {{0, 0, 1, 1}, {NAN, 1, 0}, "", "limits run from 0"},
        {{0, 0, 1, 1}, {1, 1, 0}, "1", "\"1\" is used twice"},
        {{0, 0, 1, 1}, {1, 1, 0}, "\xff", "UTF-8"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ts_draft *draft;
        ts_error error;
        uint32_t node;
        assert_int_equal(ts_draft_new(NULL, &draft, NULL), TS_OK);
        assert_int_equal(ts_draft_node(draft, ts_text_of("a"), &node, NULL), TS_OK);
        assert_int_equal(ts_draft_edge(draft, (ts_edge){0}, NULL, (ts_text){0}, NULL), TS_OK);
        assert_int_equal(
            ts_draft_edge(draft, cases[i].edge, &cases[i].limits, ts_text_of(cases[i].id), &error),
            TS_ERR_ARGUMENT);
        assert_contains(error.message, cases[i].message);
        ts_draft_free(draft);
    }
}

static void a_draft_pays_for_its_memory_and_gives_all_back(void **state) {
    (void)state;
    for (int fold = 0; fold < 2; fold++) {
        ts_code code = TS_ERR_MEMORY;
        for (size_t limit = 0; code != TS_OK; limit += 256) {
            account own = {.limit = limit};
            ts_graph *graph;
            code = draft_chain(&(ts_draft_options){account_budget(&own), .fold_ids = fold}, 200,
                               &graph);
            assert_int_equal(code, own.refused ? TS_ERR_MEMORY : TS_OK);
            assert_true(!graph || own.held > 200 * (sizeof(ts_edge) + sizeof(ts_edge_limits)));
            ts_graph_free(graph);
            assert_int_equal(own.held, 0);
        }
    }
}

static bool count_down(void *context) {
    int *polls = context;
    return --*polls < 0;
}

static void a_draft_can_be_stopped_at_every_poll(void **state) {
    (void)state;
    ts_graph *graph = NULL;
    int allowed = 0;
    for (; !graph; allowed++) {
        int polls = allowed;
        account own = {.limit = SIZE_MAX};
        ts_draft_options options = {account_budget(&own), .stop = {count_down, &polls}};
        ts_code code = draft_chain(&options, 20000, &graph);
        assert_int_equal(code, polls < 0 ? TS_ERR_STOPPED : TS_OK);
        if (graph)
            assert_int_equal(ts_graph_suggest_node(graph, ts_text_of("n19999"), options.stop),
                             TS_NONE);
        ts_graph_free(graph);
        assert_int_equal(own.held, 0);
    }
    assert_true(allowed > 8);
}

static void a_draft_takes_a_row_of_a_matrix(void **state) {
    (void)state;
    ts_draft *draft;
    ts_graph *graph;
    uint32_t a, b;
    assert_int_equal(ts_draft_new(NULL, &draft, NULL), TS_OK);
    assert_int_equal(ts_draft_node(draft, ts_text_of("a"), &a, NULL), TS_OK);
    assert_int_equal(ts_draft_node(draft, ts_text_of("b"), &b, NULL), TS_OK);
    const uint32_t to[] = {b, a, b, 2};
    assert_int_equal(ts_draft_row(draft, a, to, (double[]){1, 2, -3, 4}, 4, NULL), TS_ERR_ARGUMENT);
    assert_int_equal(ts_draft_row(draft, b, to, (double[]){5, NAN}, 2, NULL), TS_ERR_ARGUMENT);
    assert_int_equal(ts_draft_finish(draft, &graph, NULL), TS_OK);
    assert_edges(graph, "a>b 1, a>a 2, a>b -3, b>b 5");
    ts_graph_free(graph);
    ts_draft_free(draft);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(similar_ids_fold_alike_and_others_do_not),
        cmocka_unit_test(twins_get_a_warning_until_an_option_settles_them),
        cmocka_unit_test(the_nearest_id_is_suggested),
        cmocka_unit_test(a_draft_becomes_the_same_graph_each_time),
        cmocka_unit_test(a_draft_refuses_bad_parts),
        cmocka_unit_test(a_draft_pays_for_its_memory_and_gives_all_back),
        cmocka_unit_test(a_draft_can_be_stopped_at_every_poll),
        cmocka_unit_test(a_draft_takes_a_row_of_a_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
