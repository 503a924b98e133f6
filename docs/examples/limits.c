/* Builds a network with capacities, and asks how much of an order is worth serving. */
#include <math.h>
#include <stdio.h>
#include <transship_plan.h>

enum {
    PLANT,
    DEPOT,
    SHOP,
    PLACES
};

static ts_code plan(const ts_graph *graph, ts_workspace *workspace, ts_error *error) {
    ts_request request = {.supply = {1, (uint32_t[]){PLANT}, (double[]){100}},
                          .demand = {1, (uint32_t[]){SHOP}, (double[]){80}},
                          .penalties = (double[]){8},
                          .balance = TS_BALANCE_PRICED,
                          .want = TS_WANT_FLOWS | TS_WANT_POTENTIALS | TS_WANT_BOTTLENECKS};
    ts_result result;
    ts_code code = ts_solve(workspace, &request, &result, error);
    if (code != TS_OK)
        return code;
    printf("cost %g, with %g left unmet\n", result.cost, result.demand_left[0]);
    for (size_t i = 0; i < result.bottleneck_count; i++)
        printf("a unit more on edge %u would save up to %g\n", result.bottlenecks[i].edge,
               result.bottlenecks[i].price);
    return ts_verify(graph, &request, &result, error);
}

int main(void) {
    const ts_edge edges[] = {
        {PLANT, DEPOT, 2, INFINITY}, {DEPOT, SHOP, 1, INFINITY}, {PLANT, SHOP, 9, INFINITY}};
    const ts_edge_limits limits[] = {{.capacity = 50}, {.capacity = INFINITY}, {.capacity = 40}};
    ts_error error;
    ts_graph *graph;
    ts_index *index = NULL;
    ts_workspace *workspace = NULL;
    bool done = ts_graph_from_limited_edges(PLACES, edges, limits, 3, &graph, &error) == TS_OK &&
                ts_prepare(graph, NULL, &index, &error) == TS_OK &&
                ts_workspace_new(index, &workspace, &error) == TS_OK &&
                plan(graph, workspace, &error) == TS_OK;
    if (!done)
        fprintf(stderr, "%s\n", error.message);
    ts_workspace_free(workspace);
    ts_index_free(index);
    return done ? 0 : 1;
}
