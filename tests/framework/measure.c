/* Measures each oracle and the default booster, and prints one JSON object per run for
 * method_page.py. Times are the thread's processor time. */
#include "base/random.h"
#include "instance.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum {
    SEEDS = 5,
    SIDE = 32,
    GRID_NODES = SIDE * SIDE,
    PATIENCE_MS = 10000,
};

typedef struct subject {
    const char *set;
    const ts_index *index;
    const double *demand;
    double epsilon, optimum;
    ts_workspace *workspace;
} subject;

static ts_error last_error;

static void must(ts_code code) {
    if (code == TS_OK)
        return;
    fprintf(stderr, "measure: %s\n", last_error.message);
    exit(1);
}

static double now_ms(void) {
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec * 1e3 + (double)time.tv_nsec / 1e6;
}

/* Reading that clock costs as much as a small round. */
static bool out_of_patience(void *start) {
    static unsigned polls;
    double *start_ms = start;
    if (++polls % 1024 == 0 && now_ms() > *start_ms + PATIENCE_MS)
        *start_ms = -INFINITY;
    return *start_ms == -INFINITY;
}

static ts_request request_for(const subject *task, ts_method method, const char *oracle) {
    uint32_t nodes = ts_graph_node_count(ts_index_graph(task->index));
    return (ts_request){.supply = {nodes, NULL, task->demand},
                        .epsilon = task->epsilon,
                        .method = method,
                        .oracle = oracle};
}

static ts_result solve_patiently(const subject *task, ts_request request) {
    double start = now_ms();
    ts_result result;
    request.stop = (ts_stop){out_of_patience, &start};
    must(ts_solve(task->workspace, &request, &result, &last_error));
    return result;
}

/* A trace takes extra certificates, so it has a solve of its own, which also warms the memory. */
static void print_trace(const subject *task, ts_request request) {
    request.want = TS_WANT_TRACE;
    ts_result result = solve_patiently(task, request);
    printf("\"trace\": [");
    const char *comma = "";
    for (const ts_trace_point *at = result.trace; at < result.trace + result.trace_count; at++) {
        if (at->round && at->lower_bound > 0 && at->cost < INFINITY) {
            printf("%s[%u, %g]", comma, at->round, at->cost / at->lower_bound - 1);
            comma = ", ";
        }
    }
    printf("], ");
}

/* Ends the line. */
static void print_solve(const subject *task, ts_request request) {
    print_trace(task, request);
    double start = now_ms();
    ts_result result = solve_patiently(task, request);
    double elapsed = now_ms() - start;
    printf("\"ran\": \"%s\", \"certified\": %d, \"rounds\": %u, \"ms\": %g}\n", result.stats.method,
           result.gap <= task->epsilon, result.stats.rounds, elapsed);
}

/* The worth of the oracle's answer, scaled up until one edge is tight. */
static double first_bound(const subject *task, const ts_oracle *oracle) {
    const ts_graph *graph = ts_index_graph(task->index);
    double potential[GRID_NODES], worth = 0, width = 0;
    must(oracle->query(oracle->context, task->demand, potential, (ts_stop){0}, &last_error));
    for (uint32_t node = 0; node < ts_graph_node_count(graph); node++)
        worth += task->demand[node] * potential[node];
    for (uint32_t i = 0; i < ts_graph_edge_count(graph); i++) {
        ts_edge edge = ts_graph_edge(graph, i);
        width = fmax(width, fabs(potential[edge.from] - potential[edge.to]) / edge.cost);
    }
    return worth / width;
}

static void measure_oracle(const subject *task, ts_method method, const char *name) {
    double start = now_ms();
    ts_oracle oracle;
    must(ts_oracle_open(task->index, name, (ts_stop){0}, &oracle, &last_error));
    double build_ms = now_ms() - start, ratio = oracle.alpha / task->epsilon;
    printf("{\"set\": \"%s\", \"name\": \"%s\", \"alpha\": %g, \"measured_alpha\": %g, ", task->set,
           method == TS_METHOD_MW ? name : "default", oracle.alpha,
           task->optimum / first_bound(task, &oracle));
    if (method == TS_METHOD_MW)
        printf("\"printed_rounds\": %g, \"build_ms\": %g, ",
               4 * ratio * ratio * log(2.0 * ts_graph_edge_count(ts_index_graph(task->index))),
               build_ms);
    ts_oracle_close(&oracle);
    print_solve(task, request_for(task, method, method == TS_METHOD_MW ? name : NULL));
}

/* One run of Algorithm 3, with a guess that makes it play every round. */
static void measure_printed(const subject *task) {
    static double potential[MAX_NODES], flow[MAX_EDGES];
    ts_oracle oracle;
    must(ts_oracle_open(task->index, "electrical", (ts_stop){0}, &oracle, &last_error));
    ts_mw_instance input = {task->index, &oracle, task->demand, task->epsilon, {0}};
    ts_mw_report report;
    double guess = task->optimum / (1 + task->epsilon), start = now_ms();
    must(ts_mw_guess(&input, guess, potential, flow, &report, &last_error));
    printf("{\"set\": \"%s\", \"name\": \"printed\", \"ran\": \"mw\", \"certified\": %d, "
           "\"rounds\": %g, \"ms\": %g}\n",
           task->set, report.solved, (double)report.rounds, now_ms() - start);
    ts_oracle_close(&oracle);
}

static void measure_all(subject *task) {
    must(ts_workspace_new(task->index, &task->workspace, &last_error));
    ts_request exact = request_for(task, TS_METHOD_SIMPLEX, NULL);
    ts_result result;
    exact.epsilon = 0;
    must(ts_solve(task->workspace, &exact, &result, &last_error));
    task->optimum = result.cost;
    for (size_t i = 0; ts_oracle_name(i); i++)
        measure_oracle(task, TS_METHOD_MW, ts_oracle_name(i));
    measure_oracle(task, TS_METHOD_BOOST, "electrical");
    ts_workspace_free(task->workspace);
}

static void measure_grid(void) {
    static ts_edge edges[2 * GRID_NODES];
    static double demand[GRID_NODES];
    uint64_t seed = 1;
    uint32_t count = 0;
    for (uint32_t node = 0; node < GRID_NODES; node++) {
        double across = 1 + ts_random_below(&seed, 100), down = 1 + ts_random_below(&seed, 100);
        if (node % SIDE < SIDE - 1)
            edges[count++] = (ts_edge){node, node + 1, across, across};
        if (node / SIDE < SIDE - 1)
            edges[count++] = (ts_edge){node, node + SIDE, down, down};
        double amount = 1 + ts_random_below(&seed, 20);
        demand[node] += amount;
        demand[ts_random_below(&seed, GRID_NODES)] -= amount;
    }
    ts_graph *graph = NULL;
    ts_index *index = NULL;
    must(ts_graph_from_edges(GRID_NODES, edges, count, &graph, &last_error));
    must(ts_prepare(graph, NULL, &index, &last_error));
    measure_all(&(subject){"grid", index, demand, .epsilon = 0.01});
    ts_index_free(index);
}

int main(void) {
    for (uint32_t i = 0; i < SEEDS * SHAPES; i++) {
        instance *graph = instance_new(50, i % SHAPES, PLAIN, i / SHAPES);
        instance_draw_demand(graph, EVERYWHERE);
        subject task = {"small", graph->index, graph->demand, .epsilon = 0.05};
        measure_all(&task);
        if (i == 0)
            measure_printed(&task);
        instance_free(graph);
    }
    measure_grid();
    return 0;
}
