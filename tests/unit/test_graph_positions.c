/* Coordinates from a second file, and snapping. */
#include "../support/graph_checks.h"

#include "base/random.h"
#include "graph/spatial.h"
#include <stdio.h>
#include <stdlib.h>

#define PATH "a 1 2 1\na 2 3 1\n"

static ts_graph *placed(const char *edges, const char *positions, const char *columns) {
    memory_file file = memory_file_open(ts_text_of(positions));
    ts_graph *graph = graph_of(edges, WITH(.coordinates = file.path, .columns = columns));
    memory_file_close(&file);
    return graph;
}

static void positions_come_as_dimacs_or_as_a_table(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"c places\np aux sp co 2\nv 2 -9500000 47125000\nv 1 0 0\n"},
        {"v 2 -9.5 47.125\n"},
        {"id,lon,lat\n2,-9.5,47.125\n3,,\n"},
        {"Sites\nName;Node;Latitude;Longitude\nMill;2;47,125;\u22129,5\n"},
        {"osmid\ty\tx\n2\t47.125\t-9.5\n"},
        {"Nr,Ost,Nord\n2,-9.5,47.125\n", "node=Nr,lon=Ost,lat=Nord"},
        {"2,-9.5,47.125\n", "node=1,lon=2,lat=3"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ts_graph *graph = placed(PATH, cases[i][0], cases[i][1]);
        assert_true(graph->geographic);
        assert_point(graph->points[1], -9.5, 47.125);
        assert_true(isnan(graph->points[2].x));
        assert_warning(graph, "of 3 nodes have no position");
        ts_graph_free(graph);
    }
}

static void the_two_files_may_differ_in_encoding(void **state) {
    (void)state;
    ts_graph *graph = placed("u,v,w\nKöln,b,1\n", "id,x,y\nK\xf6ln,7,51\nBonn,7,50\n", NULL);
    assert_point(graph->points[0], 7, 51);
    assert_warning(graph, "the ids of the coordinates are not UTF-8");
    assert_warning(graph, "belong to no node of the graph, such as that of \"Bonn\"");
    ts_graph_free(graph);
}

static void plane_coordinates_do_not_snap(void **state) {
    (void)state;
    ts_graph *graph = placed(PATH, "id,x,y\n1,500000,4000000\n2,1,1\n", NULL);
    double distance;
    assert_point(graph->points[0], 500000, 4000000);
    assert_int_equal(ts_graph_snap(graph, (ts_point){1, 1}, &distance), TS_NONE);
    ts_graph_free(graph);
}

static void bad_positions_get_their_file_line_and_cause(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"id,lon,lat\n1,35,139\n", "line 2: longitude 35, latitude 139 is not on the Earth"},
        {"id,lon,lat\n1,1,1\n1,1,2\n", "line 3: node \"1\" already has another position"},
        {"id,lon,lat\n1,1,\n", "line 2: the lat is missing"},
        {"id,lon,lat\nx,1,1\n", "no position here belongs to a node of the graph"},
        {"id;x;y\n1;1.234;5\n", "line 2: \"1.234\" is ambiguous"},
        {"lon,lat\n1,1\n", "line 1: found no header"},
        {"v 1 0 0\nv 4 0 0\n", "line 2: the graph has no node 4"},
        {"p aux sp co 3\nv 1 0 0\n", "line 2: the header declares 3 nodes"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        memory_file file = memory_file_open(ts_text_of(cases[i][0]));
        char message[128];
        snprintf(message, sizeof message, "%s: %s", file.path, cases[i][1]);
        assert_refuses(PATH, WITH(.coordinates = file.path), message);
        memory_file_close(&file);
    }
}

static void distances_follow_great_circles(void **state) {
    (void)state;
    const double degree = 6371008.8 * M_PI / 180;
    assert_true(fabs(ts_earth_distance((ts_point){3, 10}, (ts_point){3, 11}) - degree) < 1e-6);
    assert_true(fabs(ts_earth_distance((ts_point){179, 0}, (ts_point){-179, 0}) - 2 * degree) <
                1e-6);
    assert_true(fabs(ts_earth_distance((ts_point){0, 60}, (ts_point){180, 60}) - 60 * degree) <
                1e-6);
}

/* A two-way path over the nodes 1 to `count`, and then `more` arcs. */
static ts_graph *road_through(const ts_point *points, uint32_t total, uint32_t count,
                              const char *more) {
    char *arcs, *places;
    size_t arc_bytes, place_bytes;
    FILE *arc_file = open_memstream(&arcs, &arc_bytes);
    FILE *place_file = open_memstream(&places, &place_bytes);
    for (uint32_t v = 1; v < count; v++)
        fprintf(arc_file, "a %u %u 1\na %u %u 1\n", v, v + 1, v + 1, v);
    fprintf(arc_file, "%s", more);
    fprintf(place_file, "id,lon,lat\n");
    for (uint32_t v = 0; v < total; v++)
        fprintf(place_file, "%u,%.17g,%.17g\n", v + 1, points[v].x, points[v].y);
    fclose(arc_file);
    fclose(place_file);
    ts_graph *graph = placed(arcs, places, NULL);
    free(arcs);
    free(places);
    return graph;
}

static ts_point random_point(uint64_t *seed, double spread) {
    double x = (double)(ts_random(seed) >> 11) * 0x1p-52 - 1;
    double y = (double)(ts_random(seed) >> 11) * 0x1p-52 - 1;
    return (ts_point){180 * x * spread, 90 * y * spread};
}

static void snapping_finds_the_nearest_node_anywhere_on_earth(void **state) {
    (void)state;
    static const uint32_t sizes[] = {2, 17, 33, 1000};
    static ts_point points[1000];
    uint64_t seed = 5;
    for (size_t trial = 0; trial < 2 * COUNT_OF(sizes); trial++) {
        uint32_t count = sizes[trial / 2];
        double spread = trial % 2 ? 1 : 1e-4;
        for (uint32_t v = 0; v < count; v++)
            points[v] = random_point(&seed, spread);
        ts_graph *graph = road_through(points, count, count, "");
        for (int query = 0; query < 200; query++) {
            ts_point where = random_point(&seed, spread);
            double distance, least = INFINITY;
            for (uint32_t v = 0; v < count; v++)
                least = fmin(least, ts_earth_distance(where, points[v]));
            uint32_t node = ts_graph_snap(graph, where, &distance);
            assert_true(distance == least && distance == ts_earth_distance(where, points[node]));
        }
        ts_graph_free(graph);
    }
}

static uint32_t snap(const ts_graph *graph, ts_point where) {
    double distance;
    return ts_graph_snap(graph, where, &distance);
}

static void snapping_avoids_tiny_islands_and_one_way_traps(void **state) {
    (void)state;
    ts_point points[24];
    for (int v = 0; v < 24; v++)
        points[v] = v < 20 ? (ts_point){v, 0} : (ts_point){v - 15, 0.1};
    /* 21 has no way out, 22 no way in, and 23 and 24 are an island. */
    ts_graph *graph = road_through(points, 24, 20, "a 1 21 1\na 22 1 1\na 23 24 1\na 24 23 1\n");
    for (uint32_t v = 20; v < 24; v++)
        assert_int_equal(snap(graph, points[v]), v - 15);
    assert_int_equal(snap(graph, (ts_point){NAN, 0}), TS_NONE);
    ts_graph_free(graph);
}

static void snapping_keeps_a_second_network_and_one_way_lanes(void **state) {
    (void)state;
    const ts_point points[] = {{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}};
    static const char *const rest[] = {"a 3 4 1\na 4 3 1\na 4 5 1\na 5 4 1\n",
                                       "a 1 3 1\na 1 4 1\na 2 5 1\n"};
    for (size_t i = 0; i < COUNT_OF(rest); i++) {
        ts_graph *graph = road_through(points, 5, 2, rest[i]);
        for (uint32_t v = 0; v < 5; v++)
            assert_int_equal(snap(graph, points[v]), v);
        ts_graph_free(graph);
    }
}

static void the_first_of_coinciding_nodes_wins(void **state) {
    (void)state;
    ts_point points[100];
    for (int v = 0; v < 100; v++)
        points[v] = (ts_point){v % 3, 50};
    ts_graph *graph = road_through(points, 100, 100, "");
    assert_int_equal(snap(graph, (ts_point){2.1, 50}), 2);
    ts_graph_free(graph);
}

static void the_demo_is_a_plausible_map(void **state) {
    (void)state;
    ts_graph *graph = graph_from(NULL, NULL);
    assert_in_range(graph->node_count, 60, 75);
    assert_warning(graph, NULL);
    for (uint32_t e = 0; e < graph->edge_count; e++) {
        ts_edge road = graph->edges[e];
        double km = ts_earth_distance(graph->points[road.from], graph->points[road.to]) / 1000;
        assert_true(road.cost > km && road.cost < 1.7 * km && road.cost == road.reverse_cost);
    }
    assert_int_equal(snap(graph, (ts_point){2.29, 48.86}),
                     ts_graph_find_node(graph, ts_text_of("Paris")));
    ts_graph_free(graph);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(positions_come_as_dimacs_or_as_a_table),
        cmocka_unit_test(the_two_files_may_differ_in_encoding),
        cmocka_unit_test(plane_coordinates_do_not_snap),
        cmocka_unit_test(bad_positions_get_their_file_line_and_cause),
        cmocka_unit_test(distances_follow_great_circles),
        cmocka_unit_test(snapping_finds_the_nearest_node_anywhere_on_earth),
        cmocka_unit_test(snapping_avoids_tiny_islands_and_one_way_traps),
        cmocka_unit_test(snapping_keeps_a_second_network_and_one_way_lanes),
        cmocka_unit_test(the_first_of_coinciding_nodes_wins),
        cmocka_unit_test(the_demo_is_a_plausible_map),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
