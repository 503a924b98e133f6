#include "instances.h"

#include "base/random.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

static ts_edge street(const town *plan, uint32_t row, uint32_t from, uint32_t to, uint64_t *seed) {
    ts_edge edge = {from, to, 1 + ts_random_below(seed, 50), 0};
    edge.reverse_cost = plan->one_way ? ts_random_below(seed, 50) : edge.cost;
    bool inner = to == from + 1 && row > 0 && row + 1 < plan->side;
    if (plan->acyclic || (plan->one_way && inner && ts_random_below(seed, 3) == 0))
        edge.reverse_cost = INFINITY;
    return edge;
}

ts_graph *town_graph(town plan) {
    uint32_t side = plan.side, count = 0;
    ts_edge *edges = calloc(2 * (size_t)side * side, sizeof *edges);
    assert_non_null(edges);
    for (uint32_t row = 0, v = 0; edges && row < side; row++) {
        for (uint32_t column = 0; column < side; column++, v++) {
            if (column + 1 < side)
                edges[count++] = street(&plan, row, v, v + 1, &plan.seed);
            bool bank = plan.river && row + 1 == side / 2 && column != side / 2;
            if (row + 1 < side && !bank)
                edges[count++] = street(&plan, row, v, v + side, &plan.seed);
        }
    }
    ts_graph *graph;
    assert_int_equal(ts_graph_from_edges(side * side, edges, count, &graph, NULL), TS_OK);
    free(edges);
    return graph;
}

instance instance_of(town plan) {
    instance made = {.node_count = plan.side * plan.side};
    assert_int_equal(ts_prepare(town_graph(plan), &plan.prepare, &made.index, NULL), TS_OK);
    assert_int_equal(ts_workspace_new(made.index, &made.workspace, NULL), TS_OK);
    made.net = calloc(made.node_count, sizeof *made.net);
    assert_non_null(made.net);
    return made;
}

void instance_free(instance *made) {
    ts_workspace_free(made->workspace);
    ts_index_free(made->index);
    free(made->net);
}

void draw_pairs(instance *made, uint32_t pairs, bool mixed, uint64_t seed) {
    uint32_t count = made->node_count, side = (uint32_t)sqrt(count);
    memset(made->net, 0, count * sizeof *made->net);
    for (uint32_t pair = 0; pair < pairs; pair++) {
        uint32_t from = ts_random_below(&seed, mixed ? count : side / 2 * side);
        uint32_t to = ts_random_below(&seed, count);
        if (!mixed)
            to = count - 1 - ts_random_below(&seed, side / 2) * side -
                 ts_random_below(&seed, side - from % side);
        double amount = 1 + ts_random_below(&seed, 99);
        made->net[from] += amount;
        made->net[to] -= amount;
    }
}

ts_request request_for(const instance *made, ts_request request) {
    request.supply = (ts_amounts){made->node_count, NULL, made->net};
    return request;
}

void prove(instance *made, ts_request request) {
    ts_error error = {0};
    request = request_for(made, request);
    request.want |= EVERYTHING;
    if (ts_solve(made->workspace, &request, &made->result, &error) != TS_OK ||
        ts_verify(ts_index_graph(made->index), &request, &made->result, &error) != TS_OK)
        fail_msg("%s", error.message);
    assert_true(made->result.gap <= fmax(request.epsilon, 1e-9));
}
