/* GraphML, and what is common to all XML. */
#include "../support/graph_checks.h"

#include <stdlib.h>

#define KEY(id, domain, name) "<key id='" id "' for='" domain "' attr.name='" name "'/>"
#define DATA(key, value) "<data key='" key "'>" value "</data>"
#define EDGE(from, to, content) "<edge source='" from "' target='" to "'>" content "</edge>\n"
#define NODE(id, x, y) "<node id='" id "'>" DATA("x", x) DATA("y", y) "</node>"
#define FILE_OF(keys, direction, content)                                                          \
    "<graphml>" keys "\n<graph edgedefault='" direction "'>\n" content "</graph></graphml>\n"
#define WEIGHT KEY("w", "edge", "weight")
#define PLACES KEY("x", "node", "x") KEY("y", "node", "y") KEY("g", "edge", "geometry")

static void direction_comes_from_the_graph_or_the_edge(void **state) {
    (void)state;
    assert_reads(FILE_OF(WEIGHT, "undirected", EDGE("a", "b", DATA("w", " 2.5 "))), NULL,
                 "a=b 2.5");
    assert_reads(FILE_OF("", "directed",
                         EDGE("a", "b", "") "<edge source='b' target='c' directed='false'/>"),
                 NULL, "a>b 1, b=c 1");
}

static void nodes_keep_their_order_and_names(void **state) {
    (void)state;
    ts_graph *graph = graph_of(
        FILE_OF("", "directed", "<node id='z'/><node id='R&amp;D'/>" EDGE("K&#246;ln", "z", "")),
        NULL);
    assert_node_ids(graph, "z|R&D|Köln");
    ts_graph_free(graph);
    assert_reads("<?xml version='1.0' encoding='windows-1252'?>" FILE_OF(
                     "", "directed", EDGE("K\xf6ln", "\x80", "")),
                 NULL, "Köln>€ 1");
}

static void edge_ids_are_kept_unless_they_repeat(void **state) {
    (void)state;
#define NAMED(id) "<edge id='" id "' source='a' target='b'/>"
    ts_graph *graph = graph_of(FILE_OF("", "directed", NAMED("e7") EDGE("a", "b", "")), NULL);
    assert_edge_ids(graph, "e7|2");
    ts_graph_free(graph);
    graph = graph_of(FILE_OF("", "directed", NAMED("0") NAMED("1") NAMED("0")), NULL);
    assert_edge_ids(graph, "1|2|3");
    ts_graph_free(graph);
}

static void the_cost_is_found_among_the_keys(void **state) {
    (void)state;
    const char *both = FILE_OF(WEIGHT KEY("l", "edge", "length"), "directed",
                               EDGE("a", "b", DATA("w", "2") DATA("l", "3")));
    assert_refuses(both, NULL, "both \"weight\" and \"length\" could be the cost");
    assert_reads(both, WITH(.columns = "cost=length"), "a>b 3");
    assert_refuses(both, WITH(.columns = "cost=toll"), "there is no attribute \"toll\"");
    assert_reads(FILE_OF(WEIGHT KEY("v", "edge", "weight") KEY("n", "node", "cost"), "directed",
                         EDGE("a", "b", DATA("w", "2")) EDGE("b", "c", DATA("v", "0.5"))),
                 NULL, "a>b 2, b>c 0.5");
    assert_reads(FILE_OF("<key id='w' attr.name='cost'><default>9</default></key>", "directed",
                         EDGE("a", "b", DATA("w", "2")) EDGE("b", "c", "")),
                 NULL, "a>b 2, b>c 9");
    assert_reads(FILE_OF(WEIGHT KEY("r", "edge", "reverse_cost"), "directed",
                         EDGE("a", "b", DATA("w", "-1") DATA("r", "4"))),
                 NULL, "a=b inf/4");
    assert_warns(FILE_OF("", "directed", EDGE("a", "b", "")), NULL, "every edge costs 1");
    assert_warns(
        FILE_OF(WEIGHT KEY("k", "edge", "span"), "directed",
                EDGE("a", "b", DATA("k", "40") DATA("w", "1.0"))),
        NULL, "cost_column_guessed: the cost is \"weight\", which is 1 throughout, but \"span\"");
    assert_reads(FILE_OF(WEIGHT, "directed", EDGE("a", "b", DATA("w", "nan"))), NULL, "a>b inf");
}

static void limits_and_demands_pose_a_problem(void **state) {
    (void)state;
    const char *file = FILE_OF(
        WEIGHT KEY("c", "edge", "capacity") KEY("l", "edge", "lower_bound")
            KEY("d", "node", "demand"),
        "directed",
        "<node id='a'>" DATA("d", "-4") "</node><node id='c'>" DATA("d", "4") "</node>" EDGE(
            "a", "b", DATA("w", "-2") DATA("c", "5") DATA("l", "1"))
            EDGE("b", "c", DATA("w", "3") DATA("c", "inf")) EDGE("a", "c", DATA("w", "9")));
    ts_graph *graph = graph_of(file, NULL);
    assert_edges(graph, "a>b -2 min 1 max 5, b>c 3, a>c 9");
    assert_amounts(graph, "a +4, c -4");
    assert_warning(graph, NULL);
    ts_graph_free(graph);
    graph = graph_of(file, WITH(.ignore_capacities = true, .columns = "demand="));
    assert_edges(graph, "a>b -2, b>c 3, a>c 9");
    assert_amounts(graph, NULL);
    assert_warning(graph, "capacities and lower bounds are ignored");
    ts_graph_free(graph);
    assert_warns(FILE_OF(KEY("m", "edge", "max_load"), "directed", EDGE("a", "b", DATA("m", "7"))),
                 NULL, "column_unused: the column \"max_load\"");
    assert_warns(FILE_OF(KEY("c", "node", "capacity"), "directed", EDGE("a", "b", "")), NULL,
                 "column_unused: the nodes' attribute \"capacity\"");
}

static void geometry_is_listed_from_the_source(void **state) {
    (void)state;
    ts_graph *graph = graph_of(
        FILE_OF(PLACES KEY("o", "edge", "osmid"), "directed",
                NODE("a", "9", "47") NODE("b", "10", "48")
                    EDGE("a", "b", DATA("g", "LINESTRING (10 48, 10 47.5, 9.5 47, 9 47)"))
                        EDGE("b", "a", DATA("g", "LINESTRING (500 600, 510 600, 520 610)"))),
        NULL);
    assert_true(graph->geographic);
    assert_point(graph->points[1], 10, 48);
    assert_memory_equal(graph->shape_first, ((uint32_t[]){0, 2, 2}), 3 * sizeof(uint32_t));
    assert_point(graph->shape[0], 9.5, 47);
    assert_point(graph->shape[1], 10, 47.5);
    assert_string_equal(ts_graph_attribution(graph), "© OpenStreetMap contributors");
    ts_graph_free(graph);
    graph = graph_of(FILE_OF(PLACES, "directed", NODE("a", "500000", "4000000")), NULL);
    assert_false(graph->geographic);
    assert_null(ts_graph_attribution(graph));
    ts_graph_free(graph);
}

static void bad_graphml_gets_its_line_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {FILE_OF(WEIGHT, "directed", EDGE("a", "b", "")), "line 3: the edge has no cost"},
        {FILE_OF(WEIGHT, "undirected", EDGE("a", "b", DATA("w", "-2"))), "line 3: the cost -2 is"},
        {FILE_OF(WEIGHT, "directed", EDGE("a", "b", DATA("w", "far"))), "line 3: the weight \"far"},
        {FILE_OF("", "directed", EDGE("a", "b", DATA("w", "1"))), "line 3: the key \"w\" is not"},
        {FILE_OF("", "directed", "<edge source='a'/>"), "line 3: a node's id is empty"},
        {FILE_OF("", "directed", "<hyperedge/>"), "line 3: hyperedges are not supported"},
        {FILE_OF("", "directed", "<node id='a'><graph/></node>"), "line 3: there is a second or"},
        {FILE_OF(WEIGHT WEIGHT, "directed", ""), "line 1: the key \"w\" is declared twice"},
        {FILE_OF("", "directed", "<node id='a'>"), "line 3: bad XML: mismatched tag"},
        {"<graphml><graph>\n<node id='a'/>", "is the file cut short?"},
        {FILE_OF("", "directed", "<node id='K\xf6ln'/>"), "for text that is not UTF-8"},
        {"<svg>graphml</svg>", "expected <graphml>, not <svg>"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_refuses(cases[i][0], NULL, cases[i][1]);
}

static void xml_cannot_grow_without_end(void **state) {
    (void)state;
    assert_refuses("<!DOCTYPE graphml [<!ENTITY a 'aa'>]><graphml>&a;</graphml>", NULL,
                   "declarations in a DOCTYPE are not supported");
    char *deep = repeated("<graphml>", "<a>", 200, "");
    assert_refuses(deep, NULL, "nested more than 100 deep");
    free(deep);
    char *text = repeated("<graphml>", "0123456789abcdef", 1100000, "");
    assert_fails(ts_text_of(text), NULL, TS_ERR_TOO_LARGE, "longer than 16 MiB");
    free(text);
}

#define CALLED(id, name) "<node id='" id "'>" DATA("n", name) "</node>\n"
#define NAMES KEY("n", "node", "name")

static void an_attribute_may_name_the_nodes(void **state) {
    (void)state;
    const ts_read_options *by_name = WITH(.columns = "node=name,cost=");
    const char *file = FILE_OF(NAMES, "directed",
                               EDGE("n1", "n0", "") CALLED("n0", "Mill") CALLED("n1", " Quay ")
                                   EDGE("n0", "n2", ""));
    assert_reads(file, by_name, "Quay>Mill 1, Mill>n2 1");
    assert_warns(file, by_name, "nodes without a \"name\" keep their ids: 1");
    assert_reads(file, NULL, "n1>n0 1, n0>n2 1");
    assert_warns(file, NULL, "loading: nodes go by their ids; to use their \"name\", give");
    assert_warns(file, WITH(.columns = "node=nmae"), "column_unused: nodes go by their ids");
    assert_warns(FILE_OF(NAMES, "directed", CALLED("0", "1") CALLED("1", "2")), NULL,
                 "column_unused: nodes go by their ids, and \"1\" is one node's id");
    assert_refuses(FILE_OF(NAMES, "directed", CALLED("n0", "Mill") CALLED("n1", "Mill")), by_name,
                   "line 4: the nodes \"n0\" and \"n1\" are both called \"Mill\"");
    assert_reads(FILE_OF("<key id='d' for='node'/>", "directed",
                         "<node id='n0'>" DATA(
                             "d", "<y:ShapeNode "
                                  "xmlns:y='y'><y:NodeLabel>Mill<y:LabelModel/></"
                                  "y:NodeLabel></y:ShapeNode>") "</node>" EDGE("n0", "n1", "")),
                 WITH(.columns = "node=label"), "Mill>n1 1");
}

static void assert_degrees(const char *file, const ts_read_options *options, bool degrees) {
    ts_graph *graph = graph_of(file, options);
    assert_point(ts_graph_geometry(graph).nodes[0], 8, 50);
    assert_true(isnan(ts_graph_geometry(graph).nodes[1].x));
    assert_int_equal(ts_graph_geometry(graph).geographic, degrees);
    ts_graph_free(graph);
}

static void a_drawing_has_no_degrees(void **state) {
    (void)state;
#define FLOAT(name) "<key id='" name "' for='node' attr.name='" name "' attr.type='float'/>"
#define TWO_NODES NODE("a", "8", "50") NODE("b", "nan", "NaN")
    const char *gephi = FILE_OF(FLOAT("x") FLOAT("y") FLOAT("size"), "directed", TWO_NODES);
    assert_degrees(gephi, NULL, false);
    assert_warns(gephi, NULL, "Gephi's layout");
    assert_degrees(gephi, WITH(.columns = "lon=x,lat=y"), true);
    assert_degrees(FILE_OF(FLOAT("x") FLOAT("y"), "directed", TWO_NODES), NULL, true);
    assert_degrees(FILE_OF(PLACES KEY("1", "node", "r") KEY("2", "node", "g") KEY("3", "node", "b"),
                           "directed", TWO_NODES),
                   NULL, false);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(an_attribute_may_name_the_nodes),
        cmocka_unit_test(a_drawing_has_no_degrees),
        cmocka_unit_test(direction_comes_from_the_graph_or_the_edge),
        cmocka_unit_test(nodes_keep_their_order_and_names),
        cmocka_unit_test(edge_ids_are_kept_unless_they_repeat),
        cmocka_unit_test(the_cost_is_found_among_the_keys),
        cmocka_unit_test(limits_and_demands_pose_a_problem),
        cmocka_unit_test(geometry_is_listed_from_the_source),
        cmocka_unit_test(bad_graphml_gets_its_line_and_cause),
        cmocka_unit_test(xml_cannot_grow_without_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
