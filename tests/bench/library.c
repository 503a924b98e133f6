/* `library GRAPH`: what cannot be timed over HTTP, as a JSON object of medians in milliseconds. */
#include "base/random.h"
#include "index/dijkstra.h"
#include "solve/booster/booster.h"
#include "solve/certificate.h"
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    REPEATS = 9,
    ROUTES = 200,
    SIDE = 100, /* of a table */
    ROUNDS = 25,
    UNCACHED_BYTES = 1 << 30,
};

typedef struct bench {
    ts_index *index;
    ts_workspace *workspace;
    uint32_t node_count;
    uint64_t seed;
    double *per_node;
    ts_problem problem;
    ts_certificate best;
    ts_booster booster;
    ts_tree tree;
    ts_mark before_booster;
    uint64_t *memory;
    size_t round_bytes, offset;
    volatile uint64_t checksum;
} bench;

static void require(bool held) {
    if (!held) {
        fputs("library: a call failed or gave a wrong answer\n", stderr);
        exit(1);
    }
}

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

static int ascending(const void *one, const void *other) {
    double a = *(const double *)one, b = *(const double *)other;
    return (a > b) - (a < b);
}

static void report(const char *name, void (*run)(bench *), bench *work, double calls) {
    double times[REPEATS];
    for (size_t i = 0; i < REPEATS; i++) {
        double began = now();
        run(work);
        times[i] = (now() - began) / calls;
    }
    qsort(times, REPEATS, sizeof *times, ascending);
    printf("\"%s\": %f, ", name, times[REPEATS / 2]);
}

static uint32_t any_node(bench *work) {
    return ts_random_below(&work->seed, work->node_count);
}

static void search_from(bench *work, uint32_t node) {
    for (uint32_t v = 0; v < work->node_count; v++)
        work->per_node[v] = v == work->index->topology.rank[node] ? 0 : INFINITY;
    ts_search search = {.label = work->per_node};
    require(ts_dijkstra(&work->workspace->scratch, &work->index->metric.network, &search) == TS_OK);
}

static void dijkstra(bench *work) {
    search_from(work, any_node(work));
}

static double route(bench *work, uint32_t from, uint32_t to) {
    ts_path path;
    require(ts_route(work->workspace, from, to, (ts_stop){0}, &path, NULL) == TS_OK);
    return path.cost;
}

static void routes(bench *work) {
    for (size_t i = 0; i < ROUTES; i++) {
        uint32_t from = any_node(work);
        route(work, from, any_node(work));
    }
}

static void fill_table(bench *work, uint32_t nodes[2 * SIDE], double table[SIDE * SIDE]) {
    for (size_t i = 0; i < 2 * (size_t)SIDE; i++)
        nodes[i] = any_node(work);
    require(ts_distances(work->workspace, (ts_nodes){SIDE, nodes}, (ts_nodes){SIDE, nodes + SIDE},
                         (ts_stop){0}, table, NULL) == TS_OK);
}

static void table(bench *work) {
    uint32_t nodes[2 * SIDE];
    double distances[SIDE * SIDE];
    fill_table(work, nodes, distances);
}

static void check_paths(bench *work) {
    uint32_t nodes[2 * SIDE];
    double distances[SIDE * SIDE];
    fill_table(work, nodes, distances);
    search_from(work, nodes[0]);
    for (size_t i = 0; i < SIDE; i++) {
        double distance = work->per_node[work->index->topology.rank[nodes[SIDE + i]]];
        require(distances[i] == distance && route(work, nodes[0], nodes[SIDE + i]) == distance);
    }
}

/* Random amounts on every node. */
static void open_problem(bench *work, ts_request *request) {
    ts_workspace *workspace = work->workspace;
    double *supply = work->per_node, *demand = work->per_node + work->node_count;
    for (uint32_t v = 0; v < work->node_count; v++) {
        uint32_t other = ts_random_below(&work->seed, v + 1);
        demand[v] = demand[other];
        demand[other] = supply[v] = ts_random_below(&work->seed, 100);
    }
    *request = (ts_request){.supply = {work->node_count, NULL, supply},
                            .demand = {work->node_count, NULL, demand}};
    ts_workspace_begin(workspace);
    work->problem = ts_problem_on(workspace->index, workspace, request->stop);
    require(ts_problem_open(&work->problem, request, NULL) == TS_OK &&
            ts_problem_expand(&work->problem) == TS_OK &&
            ts_certificate_open(&work->problem, 0, 0, &work->best) == TS_OK &&
            ts_tree_new(&workspace->scratch, work->node_count, &work->tree));
    work->before_booster = ts_arena_mark(&workspace->scratch);
}

static void rounds(bench *work) {
    ts_arena_release(work->problem.scratch, work->before_booster);
    require(ts_booster_start(&work->problem, &work->booster) == TS_OK &&
            ts_booster_run(&work->booster, ROUNDS) == TS_OK);
}

static void lower_bound(bench *work) {
    ts_booster_potentials(&work->booster, work->per_node);
    require(ts_offer_estimate(&work->best, work->per_node) == TS_OK);
}

static void upper_bound(bench *work) {
    require(ts_booster_round_off(&work->booster, &work->tree) == TS_OK &&
            ts_offer_rounded_tree(&work->best, &work->tree) == TS_OK);
}

/* Every array that a round touches, once. */
static size_t bytes_of_a_round(const ts_index *index) {
    size_t per_link = index->metric.symmetric ? 6 : 7, per_node = 3;
    return sizeof(float) *
           (per_link * index->metric.network.link_count +
            per_node * index->metric.network.node_count + index->laplacian.approximator.node_count +
            index->laplacian.approximator.value_count);
}

static void stream(bench *work) {
    size_t count = work->round_bytes / sizeof *work->memory;
    work->offset = (work->offset + 2 * count) * sizeof *work->memory < UNCACHED_BYTES
                       ? work->offset + count
                       : 0;
    uint64_t sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += work->memory[work->offset + i];
    work->checksum = sum;
}

int main(int count, char **arguments) {
    bench work = {.seed = 1};
    ts_request request;
    require(count == 2 && ts_index_open(arguments[1], NULL, NULL, &work.index, NULL) == TS_OK &&
            ts_workspace_new(work.index, &work.workspace, NULL) == TS_OK);
    work.node_count = work.index->metric.network.node_count;
    work.round_bytes = bytes_of_a_round(work.index);
    ts_arena arena = {0};
    work.per_node = TS_ZEROS(&arena, double, 2 * (size_t)work.node_count);
    work.memory = ts_arena_fill(&arena, UNCACHED_BYTES, 1, 1);
    require(!arena.failed);
    check_paths(&work);
    printf("{");
    report("dijkstra", dijkstra, &work, 1);
    report("route", routes, &work, ROUTES);
    report("table", table, &work, 1);
    open_problem(&work, &request);
    report("round", rounds, &work, ROUNDS + 1);
    report("lower_bound", lower_bound, &work, 1);
    report("upper_bound", upper_bound, &work, 1);
    report("stream", stream, &work, 1);
    printf("\"rounds\": %d, \"round_bytes\": %zu}\n", ROUNDS + 1, work.round_bytes);
    ts_arena_free(&arena);
    ts_workspace_free(work.workspace);
    ts_index_free(work.index);
    return 0;
}
