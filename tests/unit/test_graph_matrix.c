/* Cost matrices and tableaux, in the layouts that people and programs give them. */
#include "../support/graph_checks.h"

#include <stdio.h>
#include <stdlib.h>

#define MATRIX WITH(.format = "matrix")
#define LANES "p>x 4, p>y 6, q>x 5, q>y 3"
#define TRIANGLE "a>b 2, a>c 5, b>a 2, b>c 1, c>a 5, c>b 1"
#define NUMBERED "1>2 2, 1>3 5, 2>1 2, 2>3 1, 3>1 5, 3>2 1"
#define BARE "R1>C1 4, R1>C2 6, R2>C1 5, R2>C2 3"

static void assert_problem(const char *content, const ts_read_options *options, const char *edges,
                           const char *amounts) {
    ts_graph *graph = graph_of(content, options);
    assert_edges(graph, edges);
    assert_amounts(graph, amounts);
    assert_facts(graph, "format: matrix");
    ts_graph_free(graph);
}

static void a_matrix_is_told_in_any_layout(void **state) {
    (void)state;
    const char *const layouts[] = {
        ",x,y\np,4,6\nq,5,3\n",
        "Plant,x,y\r\np,4,6\r\nq,5,3",
        "From\\To;x;y\np;4,0;6,00\nq;5;3\n",
        "\tx\ty\np\t4\t6\nq\t5\t3\n",
        "name  x  y\np     4  6\nq     5  3\n",
        "\"x\" \"y\"\n\"p\" 4 6\n\"q\" 5 3\n",
        "x,y\np,4,6\nq,5,3\n",
        "|x|y\np|4|6\nq|5|3\n",
        "Rates, spring, net\nYear,2024\n\n,x,y\np,4,6\n,,\nq,5,3\nPrices exclude tax\n",
        ",,,\n,Plant,x,y,\n,p,4,6,\n,q,5,3,\n",
        ",,To,\n,,x,y\nFrom,p,4,6\n,q,5,3\n",
        ",x,,y\np,$4,,$6.00\nq,$5,,3\n",
        ",x,y\np,4 km,6 km\nq,5 km,3 km\n",
        "Plant,x,y,Mode\n,EUR,EUR\np,4,6,road\nq,5,3,rail\n",
        "Plant,x,y,Remarks\n,-,-\np,4,6,new\nq,5,3\n",
        ",x,y,Total\np,4,6,10\nq,5,3,8\nTotal,9,9,18\n",
    };
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        assert_problem(layouts[i], NULL, LANES, NULL);
        assert_problem(layouts[i], MATRIX, LANES, NULL);
    }
    assert_warns(layouts[0], NULL, NULL);
    assert_warns(layouts[8], NULL, "the text above line 4 is ignored");
    assert_warns(layouts[8], NULL, "the row \"Prices exclude tax\" is not used");
    assert_reads(",K\xf6ln,y\nM\xfcnster,4,6\n", NULL,
                 "M\u00fcnster>K\u00f6ln 4, M\u00fcnster>y 6");
    assert_reads(",,10,40\n,,Ulm,Pau\n50,p,4,6\n", NULL, "p>Ulm 4, p>Pau 6");
    assert_reads("Plant,10,20,30\np,4,6,1\n", NULL, "p>10 4, p>20 6, p>30 1");
    assert_reads("id,x,y\n7,4,6\n", MATRIX, "7>x 4, 7>y 6");
    assert_reads(",x\np,4\nq,5\n", MATRIX, "p>x 4, q>x 5");
}

static void a_tableau_brings_its_amounts(void **state) {
    (void)state;
    const char *const layouts[] = {
        ",x,y,Supply\np,4,6,30\nq,5,3,20\nDemand,10,40,\n",
        "\\,x,y,Capacity (t)\np,4,6,30\nq,5,3,20\nRequirement,10,40,50\n",
        "name x y supply\np 4 6 30\nq 5 3 20\ndemand 10 40",
        "x y supply\np 4 6 30\nq 5 3 20\ndemand 10 40",
        ";x;y;Angebot\np;4 \u20ac;6;30 t\nq;5 \u20ac;3;20 t\nBedarf;10 t;40 t;50/50\n",
        "Source,Destination,,Supply\n,x,y,\np,4,6,30\nq,5,3,20\nDemand,10,40,\n",
        ",x,y,Plant capacity\np,4,6,30\nq,5,3,20\nWeekly demand,10,40,\n",
        "Plant,x,y\np,4,6,30\nq,5,3,20\nDemand,10,40\n",
        ",x,y,\np,4,6,30\nq,5,3,20\n,10,40,\n",
        ",Supply,x,y\nDemand,,10,40\np,30,4,6\nq,20,5,3\n",
        ",x,y,Total\np,4,6,30\nq,5,3,20\nTotal,10,40,50\n",
    };
    for (size_t i = 0; i < COUNT_OF(layouts); i++)
        assert_problem(layouts[i], NULL, LANES, "p +30, q +20, x -10, y -40");
    assert_warns(layouts[0], NULL, NULL);
    assert_warns(layouts[10], NULL, "cost_column_guessed: the last row or column is taken as");
    assert_warns(layouts[10], WITH(.format = "tableau"), NULL);
    assert_problem(",p,q,Demand\nx,4,5,10\ny,6,3,40\nCapacity,30,inf,\n", NULL,
                   "p>x 4, q>x 5, p>y 6, q>y 3", "p +30, q +1e+30, x -10, y -40");
    assert_problem(",x,y,have\np,4,6,30\nq,5,3,20\nwant,10,40,\n", WITH(.format = "tableau"), LANES,
                   "p +30, q +20, x -10, y -40");
    assert_warns(",x,y,Fixed cost\np,4,6,30\n", NULL, "column_unused: the column \"Fixed cost\"");
}

static void places_without_labels_are_numbered(void **state) {
    (void)state;
    const char *amounts = "R1 +30, R2 +20, C1 -10, C2 -40";
    assert_problem("0;2;5\n2;0;1\n5;1;0\n", NULL, NUMBERED, NULL);
    assert_problem(",2,5\n3,0,1\n5,1,0\n", NULL, "1>2 2, 1>3 5, 2>1 3, 2>3 1, 3>1 5, 3>2 1", NULL);
    assert_problem("4,6\n5,3\n", MATRIX, BARE, NULL);
    assert_warns("4,6\n5,3\n", MATRIX, "R1, R2");
    assert_problem("4;6;30;;\n5;3;20;;\n10;40;99;;\n;;;;\n", WITH(.format = "tableau"), BARE,
                   amounts);
    assert_problem("4,6,1,30\n5,3,2,20\n10,35,5,\n", NULL,
                   "R1>C1 4, R1>C2 6, R1>C3 1, R2>C1 5, R2>C2 3, R2>C3 2",
                   "R1 +30, R2 +20, C1 -10, C2 -35, C3 -5");
    assert_problem("x,y,Supply\n4,6,30\n5,3,20\n10,40,\n", NULL, "R1>x 4, R1>y 6, R2>x 5, R2>y 3",
                   "R1 +30, R2 +20, x -10, y -40");
    assert_reads("0,2\n3,0\n", WITH(.format = "bipartite"), "R1>C1 0, R1>C2 2, R2>C1 3, R2>C2 0");
    assert_warns("0.1,2,5\n2,0.1,1\n5,1,0.1\n", NULL, "column_unused: the diagonal is not used");
}

static void rows_and_columns_may_be_the_same_places(void **state) {
    (void)state;
    const char *const layouts[] = {
        ",a,b,c\na,0,2,5\nb,2,0,1\nc,5,1,0\n",
        "km,a,b,c\na,-,2,5\nb,2,-,1\nc,5,1,\n",
        ",a,b,c\na,9999,2,5\nb,2,9999,1\nc,5,1,9999\n",
        "a,b,c\n0.0,2,5\n2,0.0,1\n5,1,0.0\n",
        "# a,b,c\n0,2,5\n2,0,1\n5,1,0\n",
        "a,0,2,5\nb,2,0,1\nc,5,1,0\n",
        "Miles,,a,b,c\na,1 Quay Road,0,2,5\nb,\"Mill Lane\n(north)\",2,0,1\nc,Yard,5,1,0\n",
    };
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        assert_problem(layouts[i], NULL, TRIANGLE, NULL);
        assert_warns(layouts[i], NULL, NULL);
    }
    assert_reads(",1,2,3\n1,0,2,5\n2,2,0,1\n3,5,1,0\n", NULL, NUMBERED);
    assert_reads("id,1,2,3\n1,0,2,5\n2,2,0,1\n3,5,1,0\n", NULL, NUMBERED);
    assert_reads("1,2,3\n0,2,5\n2,0,1\n5,1,0\n", NULL, NUMBERED);
    assert_reads(",u,v\nu,0,2\nv,3,0\n", NULL, "u>v 2, v>u 3");
    assert_reads(",B,A\na,2,0\nb,0,3\n", WITH(.fold_ids = true), "a>b 2, b>a 3");
    assert_problem(",hub,x,Supply\np,1,9,5\nhub,-,2,\nDemand,,5,\n", NULL,
                   "p>hub 1, p>x 9, hub>x 2", "p +5, x -5");
}

static void a_cost_between_equal_labels_keeps_them_apart(void **state) {
    (void)state;
    assert_problem("Depots,1,2,3,Supply\n1,7,4,2,9\n2,3,8,6,5\nDemand,4,4,6,14\n", NULL,
                   "1 (from)>1 (to) 7, 1 (from)>2 (to) 4, 1 (from)>3 2, "
                   "2 (from)>1 (to) 3, 2 (from)>2 (to) 8, 2 (from)>3 6",
                   "1 (from) +9, 2 (from) +5, 1 (to) -4, 2 (to) -4, 3 -6");
    const char *local = ",a,b\na,1,4\nb,5,2\n";
    assert_reads(local, NULL, "a>b 4, b>a 5");
    assert_warns(local, NULL, "column_unused: the diagonal is not used");
    assert_reads(local, WITH(.format = "bipartite"),
                 "a (from)>a (to) 1, a (from)>b (to) 4, b (from)>a (to) 5, b (from)>b (to) 2");
}

static void cells_that_may_mean_no_lane(void **state) {
    (void)state;
    const char *gaps = ",w,x,y,z\np,,-,NA,1\nq,inf,M,x,0\nr,2\n";
    assert_reads(gaps, NULL, "p>z 1, q>z 0, r>w 2");
    assert_warns(gaps, NULL, "loading: 9 cells have no cost");
    const char *zeros = ",a,b,c\na,0,2,0\nb,2,0,1\nc,0,1,0\n";
    assert_reads(zeros, NULL, "a>b 2, b>a 2, b>c 1, c>b 1");
    assert_warns(zeros, NULL, "cost_column_guessed: a 0 between two places is taken as no lane");
    assert_warns(zeros, WITH(.format = "adjacency"), NULL);
    assert_reads(zeros, MATRIX, "a>b 2, a>c 0, b>a 2, b>c 1, c>a 0, c>b 1");
    assert_warns(",x,y\np,-1,6\n", NULL, "-1 is taken as a cost");
    assert_reads(",x,y\np,-2.5,6\n", NULL, "p>x -2.5, p>y 6");
    const char *half = ",a,b,c\na\nb,2\nc,5,1\n";
    assert_warns(half, NULL, "direction_assumed: only half of the matrix");
    assert_reads(half, WITH(.direction = TS_UNDIRECTED), "b=a 2, c=a 5, c=b 1");
}

static void a_bad_matrix_gets_its_line_and_cause(void **state) {
    (void)state;
    assert_refuses(",x,y\np,4,6\nq,5,3O\n", NULL, "line 3: the cost \"3O\" is not");
    assert_refuses(",x,y\np,four,6\nq,5,3\n", NULL, "line 2: the cost \"four\" is not");
    assert_refuses(",x,y\np,4,6\np,5,3\n", NULL, "line 3: two rows have the label \"p\"");
    assert_refuses(",x,x\np,4,6\n", NULL, "line 1: two columns have the label \"x\"");
    assert_refuses(",x,y\np,4,6\n,5,3\nr,1,1\n", NULL, "line 3: the row has no label");
    assert_refuses("Plant,x,y\np,4,6\nq,5,3,5\nr,1,1\n", NULL, "column 4 has no label");
    assert_refuses(",x,y\np,$4,6 \u20ac\n", NULL, "use one unit");
    assert_refuses(",x,y\np,\"1,234\",6\n", NULL, "1,234");
    assert_refuses(",x,y,Supply\np,4,6,-3\nDemand,1,2\n", NULL,
                   "line 2: the supply -3 is negative");
    assert_refuses(",x,y,Supply,Stock\np,4,6,3,3\n", NULL, "could be the supply");
    assert_refuses("a,b\nc,d\n", MATRIX, "found no costs");
    assert_fails(BYTES(",x,y\np,4,6\n"), WITH(.max_edges = 1), TS_ERR_TOO_LARGE, "edges");
}

static void tables_of_lanes_are_no_matrices(void **state) {
    (void)state;
    assert_reads("source,target,cost\na,1,5\nb,2,6\n", NULL, "a=1 5, b=2 6");
    assert_reads(",source,target,cost\n0,1,2,5\n1,2,3,6\n", NULL, "1=2 5, 2=3 6");
    assert_reads("from,to,capacity\n1,2,5\n2,3,6\nTotal,,11\n", NULL,
                 "1=2 1 max 5 back 5, 2=3 1 max 6 back 6");
    assert_reads("0 1 5\n1 0 3\n5 3 0\n", WITH(.direction = TS_DIRECTED), "0>1 5, 1>0 3, 5>3 0");
    const char *const unclear[] = {
        "aa,bb,cc\n1,2,5\n2,3,1\n1,3,7\n", "1,2,5,9\n2,3,1,9\n",
        "aa,bb,cc,dd\np,x,1,2\nq,y,3,4\n", "name,lon,lat\np,8,50\nq,9,51\n",
        "Site,Stock,Orders\np,5,\nx,,5\n", "aa,bb,cc\np,1,2\np,2,4\n"};
    for (size_t i = 0; i < COUNT_OF(unclear); i++)
        assert_refuses(unclear[i], NULL, "--format matrix");
}

/* Its first block holds only a few rows. */
static void a_large_matrix_is_told_by_its_start(void **state) {
    (void)state;
    enum {
        SIDE = 300
    };
    char *text = calloc((size_t)SIDE * SIDE, sizeof "299,"), *end = text;
    for (int cell = 0; cell < SIDE * SIDE; cell++)
        end += sprintf(end, "%d%c", abs(cell / SIDE - cell % SIDE) * 3,
                       (cell + 1) % SIDE ? ',' : '\n');
    ts_graph *graph = graph_of(text, NULL);
    assert_int_equal(ts_graph_node_count(graph), SIDE);
    assert_int_equal(ts_graph_edge_count(graph), SIDE * (SIDE - 1));
    ts_graph_free(graph);
    free(text);
}

static void dense_and_unsigned_matrix_market(void **state) {
    (void)state;
    assert_reads("%%MatrixMarket matrix array real symmetric\n%\n3 3\n0\n1\n5\n0\n2\n0\n", NULL,
                 "2=1 1, 3=1 5, 3=2 2");
    const char *general =
        "%%MatrixMarket matrix array integer general\n3 3\n0\n4\n0\n7\n0\ninf\nnan\n-2\n0\n";
    assert_reads(general, NULL, "2>1 4, 1>2 7, 2>3 -2");
    assert_warns(general, NULL, "a 0 between two nodes is taken as no edge");
    assert_reads("%%MatrixMarket matrix array real general\n1 2\n0\n3\n", NULL, "R1>C1 0, R1>C2 3");
    assert_reads("%%MatrixMarket matrix coordinate unsigned-integer general\n2 2 1\n1 2 9\n", NULL,
                 "1>2 9");
    assert_refuses("%%MatrixMarket matrix array real general\n2 2\n0\n3\n", NULL, "cut short");
    assert_refuses("%%MatrixMarket matrix array real general\n1 1\n0\n3\n", NULL, "the file has 2");
    assert_refuses("%%MatrixMarket matrix array real symmetric\n1 2\n", NULL, "square");
    assert_fails(BYTES("%%MatrixMarket matrix array real general\n90000 90000\n"), NULL,
                 TS_ERR_TOO_LARGE, "edges");
}

static void sums_show_a_tableau_under_any_labels(void **state) {
    (void)state;
    const char *const tableaux[] = {",x,y,Stok\np,4,6,30\nq,5,3,20\nPermintaan,10,40,50\n",
                                    ",x,y,Production\np,4,6,30\nq,5,3,20\nSales,10,40,\n"};
    for (size_t i = 0; i < COUNT_OF(tableaux); i++) {
        assert_reads(tableaux[i], NULL, LANES);
        assert_warns(tableaux[i], NULL, "is taken as amounts");
    }
    assert_warns(",15,25\n10,4,6\n30,5,3\n", NULL, "add up like amounts");
    assert_warns(",15,25\n10,4,6\n30,5,3\n", MATRIX, NULL);
    assert_problem(",x,y,All\np,4,6,5\nq,5,3,4\nAll,4.5,4.5,4.5\n", NULL, LANES, NULL);
    assert_reads("Job,Crew 1,Crew 2,Crew 3\n7,4,6,1\n", NULL, "7>Crew 1 4, 7>Crew 2 6, 7>Crew 3 1");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_matrix_is_told_in_any_layout),
        cmocka_unit_test(a_tableau_brings_its_amounts),
        cmocka_unit_test(places_without_labels_are_numbered),
        cmocka_unit_test(rows_and_columns_may_be_the_same_places),
        cmocka_unit_test(a_cost_between_equal_labels_keeps_them_apart),
        cmocka_unit_test(cells_that_may_mean_no_lane),
        cmocka_unit_test(a_bad_matrix_gets_its_line_and_cause),
        cmocka_unit_test(tables_of_lanes_are_no_matrices),
        cmocka_unit_test(a_large_matrix_is_told_by_its_start),
        cmocka_unit_test(dense_and_unsigned_matrix_market),
        cmocka_unit_test(sums_show_a_tableau_under_any_labels),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
