/* Tables of edges, as programs and spreadsheets save them. */
#include "../support/graph_checks.h"

#include <stdio.h>
#include <stdlib.h>

#define HEADER "source,target,cost\n"
#define CSV WITH(.format = "csv")

static void edges_are_two_way_unless_told(void **state) {
    (void)state;
    const char *file = HEADER "a,b,2\nb,c,0\nc,c,1\na,b,3\n";
    assert_reads(file, NULL, "a=b 2, b=c 0, c=c 1, a=b 3");
    assert_reads(file, WITH(.direction = TS_DIRECTED), "a>b 2, b>c 0, c>c 1, a>b 3");
    assert_warns(file, NULL, NULL);
}

static void a_negative_cost_closes_a_direction_only_beside_reverse_cost(void **state) {
    (void)state;
    const char *file = "source,target,cost,reverse_cost\na,b,2,-1\nb,c,-1,3\nc,d,4,5\nd,e,-1,-1\n";
    assert_reads(file, NULL, "a>b 2, b=c inf/3, c=d 4/5, d>e inf");
    assert_reads(file, WITH(.direction = TS_UNDIRECTED), "a=b 2, b=c 3, c=d 4, d>e inf");
    assert_reads("u;v;cost;rcost\na;b;2;\u22121,5\n", NULL, "a>b 2");
    assert_refuses(HEADER "a,b,1\nb,c,-1\n", NULL, "line 3: the cost -1 is negative");
    assert_refuses("source,target,reverse_cost\na,b,1\n", NULL, "but no cost column");
}

static void ids_are_kept_exactly_in_order_of_appearance(void **state) {
    (void)state;
    ts_graph *graph = graph_of(HEADER "7,007,1\n3,Köln,1\nköln,\" x \",1\n7,3,1\n", NULL);
    assert_node_ids(graph, "7|007|3|Köln|köln| x ");
    assert_edge_ids(graph, "1|2|3|4");
    assert_int_equal(ts_graph_find_node(graph, ts_text_of("07")), TS_NONE);
    assert_int_equal(ts_graph_find_edge(graph, ts_text_of("0")), TS_NONE);
    assert_int_equal(ts_graph_find_edge(graph, ts_text_of("5")), TS_NONE);
    ts_graph_free(graph);
}

static void an_edge_without_an_id_is_named_by_its_position(void **state) {
    (void)state;
    ts_graph *graph = graph_of("id," HEADER "L7,a,b,1\n\n,b,c,1\n9,c,d,1\n", NULL);
    assert_edge_ids(graph, "L7|2|9");
    ts_graph_free(graph);
    const char *twice = "id," HEADER "x,a,b,1\nx,b,c,1\n";
    assert_warns(twice, NULL, "the id \"x\" comes again in line 3");
    assert_reads(twice, WITH(.columns = "id="), "a=b 1, b=c 1");
}

static void untidy_files_give_the_clean_graph(void **state) {
    (void)state;
    static const char *const files[] = {
        "\xef\xbb\xbf" HEADER "Köln,B,1.5\nB,C,1200\n",
        "source,target,cost\r\nKöln,B,1.5\r\nB,C,1200",
        "source,target,cost\rKöln,B,1.5\rB,C,1200\r",
        "source,target,cost\r\r\nKöln,B,1.5\r\r\nB,C,1200\r\r\n\x1a",
        "source\ttarget\tcost\nKöln\tB\t1.5\nB\tC\t1200\n",
        "source|target|cost\nKöln|B|1.5\nB|C|1200\n",
        "source target cost\nKöln  B  1.5\nB C 1200\n",
        "source;target;cost\nKöln;B;1,5\nB;C;1200\n",
        "sep=;\nsource;target;cost\nKöln;B;1,50\nB;C;1.200,00\n",
        "source;target;cost\nKöln;B;1,5\nB;C;1\u202f200\n",
        HEADER "Köln,B,15E-1\nB,C,\"1,200.0\"\n",
        "\"source\",\"target\",\"cost\"\n\"Köln\",\"B\",\"1.5\"\n\"B\",\"C\",\"1200\"\n",
        "source , target , cost\n Köln\u00a0, B , 1.5 \nB, \"C\" ,+1200\n",
        "\n\n" HEADER "\nKöln,B,1.5\n,,\n  \n# a remark\nB,C,1200,,\n\n",
        "Lanes from Köln to C,,\nIn 5\" boxes,,\n,,\n" HEADER "Köln,B,1.5\nB,C,1200\n",
        "\"Lanes,\nall \"\"new\"\"\",,\n" HEADER "Köln,B,1.5\nB,C,1200\n",
        "From,To,\"Distance\n(km)\"\nKöln,B,1.5\nB,C,1200\n",
        ",note,cost,target,source\n0,\"x, y\",1.5,B,Köln\n1,,1200,C,B\n",
        "FROM,TO,WEIGHT\nKöln,B,1.5\nB,C,1200\n",
        "u,v,key,from,to,length,travel_time\nKöln,B,0,x,y,1.5,9\nB,C,0,y,z,1200,9\n",
        "Origin ID,Destination,distance_km\nKöln,B,1.5\nB,C,1200\n",
        HEADER "K\xf6ln,B,1.5\nB,C,1200\n",
    };
    ts_graph *clean = graph_of(HEADER "Köln,B,1.5\nB,C,1200\n", NULL);
    for (size_t i = 0; i < 2 * COUNT_OF(files); i++) {
        ts_graph *graph = graph_of(files[i / 2], i % 2 ? CSV : NULL);
        assert_edges(graph, "Köln=B 1.5, B=C 1200");
        assert_int_equal(graph->fingerprint, clean->fingerprint);
        ts_graph_free(graph);
    }
    ts_graph_free(clean);
}

static void quotes_protect_delimiters_quotes_and_line_breaks(void **state) {
    (void)state;
    assert_reads(HEADER "\"a, \"\"b\"\"\",\"c\r\nd\",1\n5\" pipe,#7,2\n", NULL,
                 "a, \"b\"=c\nd 1, 5\" pipe=#7 2");
    assert_refuses(HEADER "a,b,1\n\"c,d,1\ne,f,1\n", NULL, "line 3: a quote opens here and never");
    assert_refuses("\n\"a,b,1\nc,d,1\n", WITH(.columns = "source=1,target=2,cost=3"),
                   "line 2: a quote opens here and never");
    assert_refuses(HEADER "\"a\"b,c,1\n", NULL, "line 2: \"b\" follows a closing quote");
}

static void the_whole_file_settles_what_a_mark_means(void **state) {
    (void)state;
    assert_reads(HEADER "a,b,1.234\n", NULL, "a=b 1.234");
    assert_reads("u;v;w\na;b;1,234\n", NULL, "a=b 1.234");
    assert_reads("u;v;w\na;b;1.234\nb;c;0.5\n", NULL, "a=b 1.234, b=c 0.5");
    assert_reads("u;v;w\na;b;1.234.567\nb;c;2.000\n", NULL, "a=b 1234567, b=c 2000");
    assert_refuses("u;v;w\na;b;7\nb;c;1.234\n", NULL, "line 3: \"1.234\" is ambiguous");
    assert_refuses("u;v;w\na;b;1.234\nb;c;0,5\n", NULL, "line 2: \"1.234\" is ambiguous");
    assert_refuses(HEADER "a,b,\"1,234\"\n", NULL, "line 2: \"1,234\" is ambiguous");
}

static void columns_are_chosen_by_name_or_position(void **state) {
    (void)state;
    const char *file = "Von,Nach,km,Maut\na,b,7,2\n";
    assert_refuses(file, NULL, "line 1: found no header in \"Von,Nach,km,Maut\"");
    assert_reads(file, WITH(.columns = "source=von, target=Nach, cost=Maut"), "a=b 2");
    assert_reads(file, WITH(.columns = "source=2,target=1,cost=3"), "b=a 7");
    assert_reads(file, WITH(.columns = "source=Von,target=Nach,cost="), "a=b 1");
    assert_reads("a,b,7\nb,c,8\n", WITH(.columns = "source=1,target=2,cost=3"), "a=b 7, b=c 8");
    assert_reads("u,v,L\xe4nge\na,b,7\n", WITH(.columns = "cost=Länge"), "a=b 7");
    assert_refuses(HEADER "a,b,1\n", WITH(.columns = "cost=km"), "there is no column \"km\"");
    assert_refuses(HEADER "a,b,1\n", WITH(.columns = "cost=target"), "cannot be both");
    assert_fails(BYTES(HEADER), WITH(.columns = "price=3"), TS_ERR_ARGUMENT, "\"price=3\"");
    assert_fails(BYTES(HEADER), WITH(.columns = "cost=a,cost=b"), TS_ERR_ARGUMENT, "\"cost=b\"");
}

static void a_first_row_of_numbers_is_an_edge(void **state) {
    (void)state;
    const ts_read_options positions = {.columns = "source=1,target=2,cost=3"};
    assert_reads("1,2,3\n2,3,4\n", &positions, "1=2 3, 2=3 4");
    assert_reads("2,1,7\n2,3,4\n", &positions, "2=1 7, 2=3 4");
    assert_warns("a,b,n/a\n2,3,4\n", &positions, "line 1 is taken as a header");
    assert_reads("1,2\n", WITH(.columns = "source=1,target=2"), "1=2 1");
    assert_reads("from,to\n1,2\n", WITH(.columns = "source=1,target=2"), "1=2 1");
    assert_refuses("1,2\n", &positions, "there is no column \"3\" for the cost");
    assert_reads("u,v,2024,2025\na,b,1,2\n", WITH(.columns = "cost=2025"), "a=b 2");
}

static void a_doubtful_cost_column_is_never_guessed(void **state) {
    (void)state;
    assert_refuses("from,to,length,weight\na,b,1,2\n", NULL,
                   "line 1: both \"length\" and \"weight\" could be the cost");
    assert_refuses("from,to,toll\na,b,2\n", NULL, "as in --columns cost=toll");
    assert_reads("from,to\na,b\n", NULL, "a=b 1");
}

static void what_is_left_out_or_assumed_gets_a_warning(void **state) {
    (void)state;
    assert_warns("from,to\na,b\n", NULL, "every edge costs 1");
    assert_warns("Lanes\n" HEADER "a,b,1\n", NULL, "above the header in line 2");
    assert_warns(HEADER "K\xf6ln,b,1\n", NULL, "read as Windows-1252");
    assert_warns(HEADER "1,2.0,1\n2,3.0,1\n", NULL, "the id \"2.0\" looks like a number");
    assert_warns(HEADER "1,1.23457E+11,1\n", NULL, "the id \"1.23457E+11\" looks like a number");
    assert_warns(HEADER "v1.0,1+1,1\n1.5,1e5,1\n", NULL, NULL);
}

static void a_bad_row_gets_its_line_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"a,b,1e999", "the cost \"1e999\" is not a finite number"},
        {"a,b,0x10", "the cost \"0x10\" is not a finite number"},
        {"a,b,5 km", "the cost \"5 km\" has a unit, unlike those before it"},
        {"a,b,1.2.3", "the cost \"1.2.3\" is not a finite number"},
        {"a,b,1e31", "the cost 1e31 is above the largest allowed"},
        {"a,b", "the cost is missing"},
        {"Mill,,9", "the target is missing"},
        {"a,b,1,5", "the row has 4 fields but the header has 3"},
        {"K\xf6ln,b,1", "the file mixes encodings: line 2 has UTF-8 and line 4 has another"},
        {"a,b,\x1b[2J\xff", "the cost \"?[2J?\" is not"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char file[128], message[128];
        snprintf(file, sizeof file, HEADER "Zürich,b,1\n\n%s\n", cases[i][0]);
        snprintf(message, sizeof message, "line 4: %s", cases[i][1]);
        assert_refuses(file, NULL, message);
    }
    assert_refuses(HEADER, NULL, "no nodes and no edges");
    assert_fails(BYTES(HEADER "a\0,b,1\n"), NULL, TS_ERR_FORMAT, "line 2: there is a NUL byte");
    char *wide = repeated(HEADER "a,b,1", ",", 70000, "\n");
    assert_refuses(wide, NULL, "line 2: the row has more than 65536 fields");
    free(wide);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(edges_are_two_way_unless_told),
        cmocka_unit_test(a_negative_cost_closes_a_direction_only_beside_reverse_cost),
        cmocka_unit_test(ids_are_kept_exactly_in_order_of_appearance),
        cmocka_unit_test(an_edge_without_an_id_is_named_by_its_position),
        cmocka_unit_test(untidy_files_give_the_clean_graph),
        cmocka_unit_test(quotes_protect_delimiters_quotes_and_line_breaks),
        cmocka_unit_test(the_whole_file_settles_what_a_mark_means),
        cmocka_unit_test(columns_are_chosen_by_name_or_position),
        cmocka_unit_test(a_first_row_of_numbers_is_an_edge),
        cmocka_unit_test(a_doubtful_cost_column_is_never_guessed),
        cmocka_unit_test(what_is_left_out_or_assumed_gets_a_warning),
        cmocka_unit_test(a_bad_row_gets_its_line_and_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
