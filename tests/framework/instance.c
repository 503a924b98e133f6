#include "instance.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require(bool holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "instance: %s\n", what);
    abort();
}

double instance_random(instance *made) {
    made->seed = made->seed * 6364136223846793005U + 1442695040888963407U;
    uint64_t mixed = (made->seed ^ made->seed >> 29) * 0x9e3779b97f4a7c15U;
    return (double)(mixed >> 11) * 0x1p-53;
}

static uint32_t below(instance *made, uint32_t limit) {
    return (uint32_t)(instance_random(made) * limit);
}

static void join(instance *made, uint32_t from, uint32_t to, double cost) {
    require(made->edge_count < MAX_EDGES, "too many edges");
    made->edges[made->edge_count++] = (ts_edge){from, to, cost, cost};
}

/* A cost of 0 is drawn later. */
static void lay_sparse(instance *made, uint32_t first, uint32_t count) {
    for (uint32_t i = 1; i < count; i++)
        join(made, first + below(made, i), first + i, 0);
    for (uint32_t i = 0; i < 2 * count; i++) {
        uint32_t from = first + below(made, count);
        join(made, from, first + below(made, count), 0);
    }
}

static void lay_geometric(instance *made) {
    double x[MAX_NODES], y[MAX_NODES], reach = 100 * sqrt(2.0 / made->node_count);
    for (uint32_t node = 0; node < made->node_count; node++) {
        x[node] = 100 * instance_random(made);
        y[node] = 100 * instance_random(made);
        for (uint32_t other = 0; other < node; other++) {
            double distance = hypot(x[node] - x[other], y[node] - y[other]);
            if (distance < reach)
                join(made, other, node, distance);
        }
    }
}

static void lay_node(instance *made, shape kind, uint32_t node) {
    uint32_t count = made->node_count, side = (uint32_t)sqrt(count);
    for (uint32_t other = 0; kind == DENSE && other < node; other++)
        if (below(made, 2))
            join(made, node, other, 0);
    if (kind == GRID && node % side)
        join(made, node - 1, node, 0);
    if (kind == GRID && node >= side)
        join(made, node, node - side, 0);
    if (kind == RING)
        join(made, node, (node + 1) % count, 0);
    if (kind == RING && node % 20 == 19)
        join(made, node, below(made, count), 0);
    for (uint32_t hub = 0; kind == HUBS && hub < 3 && hub < node; hub++)
        join(made, hub, node, 0);
}

static double draw_cost(instance *made, pricing costs, double natural) {
    if (costs == EQUAL)
        return 1;
    if (costs == WIDE || costs == EXTREME)
        return 1e-3 * pow(costs == WIDE ? 1e9 : 1e15, instance_random(made));
    if (costs == SOME_FREE && below(made, 8) == 0)
        return 0;
    return natural > 0 ? natural : 1 + below(made, 100);
}

static instance *prepared(instance *made) {
    ts_graph *graph = NULL;
    ts_error error = {0};
    require(ts_graph_from_edges(made->node_count, made->edges, made->edge_count, &graph, &error) ==
                    TS_OK &&
                ts_prepare(graph, NULL, &made->index, &error) == TS_OK,
            error.message);
    return made;
}

static instance *empty(uint32_t node_count, uint64_t seed) {
    instance *made = calloc(1, sizeof *made);
    require(made && node_count <= MAX_NODES, "too many nodes");
    made->node_count = node_count;
    made->seed = seed;
    return made;
}

instance *instance_new(uint32_t node_count, shape kind, pricing costs, uint64_t seed) {
    instance *made = empty(node_count, (seed * SHAPES + kind) * PRICINGS + costs);
    uint32_t island = (node_count - 2) / 3;
    if (kind == SPARSE)
        lay_sparse(made, 0, node_count);
    if (kind == GEOMETRIC)
        lay_geometric(made);
    for (uint32_t i = 0; kind == ISLANDS && i < 3; i++)
        lay_sparse(made, 1 + i * island, island);
    for (uint32_t node = 0; node < node_count; node++)
        lay_node(made, kind, node);
    for (ts_edge *edge = made->edges; edge < made->edges + made->edge_count; edge++)
        edge->cost = edge->reverse_cost = draw_cost(made, costs, edge->cost);
    return prepared(made);
}

instance *instance_from_edges(uint32_t node_count, const ts_edge *edges, uint32_t edge_count) {
    instance *made = empty(node_count, 1);
    for (; made->edge_count < edge_count; made->edge_count++)
        made->edges[made->edge_count] = edges[made->edge_count];
    return prepared(made);
}

void instance_free(instance *made) {
    ts_index_free(made->index);
    free(made);
}

void instance_change(instance *made) {
    for (size_t i = 0; i < MAX_CHANGES; i++) {
        ts_edge *edge = &made->edges[below(made, made->edge_count)];
        double factor = i ? 3 * instance_random(made) : 0;
        if (edge->cost < INFINITY)
            edge->cost = edge->reverse_cost = i % 2 ? INFINITY : factor * edge->cost;
        made->changes[i] = (ts_edge_change){(uint32_t)(edge - made->edges), edge->cost};
    }
    made->change_count = MAX_CHANGES;
}

static uint32_t wander(instance *made, uint32_t node) {
    for (uint32_t i = 0; i < 20 * made->edge_count; i++) {
        ts_edge edge = made->edges[below(made, made->edge_count)];
        if (edge.cost < INFINITY && (edge.from == node || edge.to == node))
            node = edge.from + edge.to - node;
    }
    return node;
}

/* Each shipment stays in its component, so the sum of them is balanced there. */
void instance_draw_demand(instance *made, load kind) {
    uint32_t count = made->node_count;
    uint32_t shipments = kind == EVERYWHERE ? count : kind == ONE_PAIR ? 1 : kind == FEW ? 5 : 0;
    memset(made->demand, 0, sizeof made->demand);
    while (shipments) {
        uint32_t from = below(made, count), to = wander(made, from);
        double amount = kind == FEW ? (1 + below(made, 1 << 20)) * 0x1p-16 : 1 + below(made, 20);
        made->demand[from] += amount;
        made->demand[to] -= amount;
        shipments -= from != to;
    }
    for (uint32_t node = 0; kind == DEPOTS && node < count; node++)
        made->demand[node] = below(made, 5) ? -1.0 - below(made, 20) : 100 + below(made, 900);
    for (uint32_t node = 0; kind == UNEQUAL && node < count; node++)
        made->demand[node] = below(made, 41) - 20.0;
}

ts_request instance_request(const instance *made, const char *oracle, double epsilon) {
    return (ts_request){.supply = {made->node_count, NULL, made->demand},
                        .epsilon = epsilon,
                        .want = TS_WANT_FLOWS | TS_WANT_POTENTIALS,
                        .method = TS_METHOD_MW,
                        .oracle = oracle,
                        .changes = made->changes,
                        .change_count = made->change_count};
}

/* Successive shortest paths, by Bellman and Ford. */
typedef struct paths {
    const instance *graph;
    double left[MAX_NODES], flow[MAX_EDGES];
    long double label[MAX_NODES];
    uint32_t via[MAX_NODES];
} paths;

static bool relax(paths *state, uint32_t number, double sign) {
    ts_edge edge = state->graph->edges[number];
    uint32_t from = sign > 0 ? edge.from : edge.to, to = sign > 0 ? edge.to : edge.from;
    long double label =
        state->label[from] + (sign * state->flow[number] < 0 ? -edge.cost : edge.cost);
    /* The margin keeps rounding from closing a cycle. */
    if (!(label + 64 * LDBL_EPSILON * (fabsl(label) + edge.cost) < state->label[to]))
        return false;
    state->label[to] = label;
    state->via[to] = number;
    return true;
}

static uint32_t nearest_in_need(paths *state) {
    const instance *graph = state->graph;
    for (uint32_t node = 0; node < graph->node_count; node++) {
        state->label[node] = state->left[node] > 0 ? 0 : DBL_MAX;
        state->via[node] = TS_NONE;
    }
    for (bool changed = true; changed;) {
        changed = false;
        for (uint32_t i = 0; i < 2 * graph->edge_count; i++)
            if (graph->edges[i / 2].cost < INFINITY)
                changed = relax(state, i / 2, i % 2 ? 1 : -1) || changed;
    }
    uint32_t best = TS_NONE;
    for (uint32_t node = 0; node < graph->node_count; node++)
        if (state->left[node] < 0 && state->via[node] != TS_NONE &&
            (best == TS_NONE || state->label[node] < state->label[best]))
            best = node;
    return best;
}

/* Sends `amount` along the path to `sink`, and returns how much the path could take before. */
static double send(paths *state, uint32_t sink, double amount) {
    double room = -state->left[sink];
    uint32_t node = sink;
    for (uint32_t steps = 0; state->via[node] != TS_NONE; steps++) {
        require(steps < MAX_NODES, "the reference went round a cycle");
        ts_edge edge = state->graph->edges[state->via[node]];
        double sign = edge.to == node ? 1 : -1, *flow = &state->flow[state->via[node]];
        room = sign * *flow < 0 ? fmin(room, fabs(*flow)) : room;
        *flow += sign * amount;
        node = edge.from + edge.to - node;
    }
    room = fmin(room, state->left[node]);
    state->left[node] -= amount;
    state->left[sink] += amount;
    return room;
}

double reference_optimum(const instance *graph, const double *demand) {
    paths state = {.graph = graph};
    memcpy(state.left, demand, graph->node_count * sizeof *demand);
    for (uint32_t sink = nearest_in_need(&state); sink != TS_NONE; sink = nearest_in_need(&state))
        send(&state, sink, send(&state, sink, 0));
    return reference_cost(graph, state.flow, state.left);
}

double reference_width(const instance *graph, const double *potential) {
    double width = 0;
    for (const ts_edge *edge = graph->edges; edge < graph->edges + graph->edge_count; edge++) {
        double from = potential[edge->from], to = potential[edge->to];
        double drop = fabs(from - to) - 4 * DBL_EPSILON * (fabs(from) + fabs(to));
        if (!isfinite(drop))
            return INFINITY;
        width = drop > 0 ? fmax(width, drop / edge->cost) : width;
    }
    return width;
}

double reference_worth(const instance *graph, const double *demand, const double *potential) {
    long double worth = 0;
    for (uint32_t node = 0; node < graph->node_count; node++)
        worth += (long double)demand[node] * potential[node];
    return (double)worth;
}

double reference_cost(const instance *graph, const double *flow, double *residual) {
    double cost = 0;
    memcpy(residual, graph->demand, graph->node_count * sizeof *residual);
    for (uint32_t i = 0; i < graph->edge_count; i++) {
        residual[graph->edges[i].from] -= flow[i];
        residual[graph->edges[i].to] += flow[i];
        cost += flow[i] == 0 ? 0 : fabs(flow[i]) * graph->edges[i].cost;
    }
    return cost;
}
