/* Boosts an oracle of your own. The graph is a grid whose edges cost from 1 to 3, and the oracle
 * ignores that: it knows only how to solve the grid whose edges all cost 1.
 *
 *     cc own_oracle.c $(pkg-config --cflags --libs transship)
 */
#include <stdio.h>
#include <transship_framework.h>

enum {
    SIDE = 12,
    NODES = SIDE * SIDE,
    EDGES = 2 * SIDE * (SIDE - 1),
};

static ts_code prepare_grid(uint32_t dearest, ts_index **index, ts_error *error) {
    ts_edge edges[EDGES];
    uint32_t count = 0;
    for (uint32_t node = 0; node < NODES; node++) {
        double across = 1 + node * node / 5 % dearest, down = 1 + node * node / 7 % dearest;
        if (node % SIDE < SIDE - 1)
            edges[count++] = (ts_edge){node, node + 1, across, across};
        if (node / SIDE < SIDE - 1)
            edges[count++] = (ts_edge){node, node + SIDE, down, down};
    }
    ts_graph *graph = NULL;
    ts_code code = ts_graph_from_edges(NODES, edges, count, &graph, error);
    return code == TS_OK ? ts_prepare(graph, NULL, index, error) : code;
}

/* Potentials that are optimal where every edge costs 1 are feasible here, and are worth at least a
 * third of the optimum. */
static ts_code ask_plain_grid(void *context, const double *demand, double *potential, ts_stop stop,
                              ts_error *error) {
    ts_request request = {.supply = {NODES, NULL, demand},
                          .balance = TS_BALANCE_PARTIAL, /* rounding unbalances a residual */
                          .want = TS_WANT_POTENTIALS,
                          .stop = stop};
    ts_result result;
    ts_code code = ts_solve(context, &request, &result, error);
    for (uint32_t node = 0; code == TS_OK && node < NODES; node++)
        potential[node] = result.potentials[node];
    return code;
}

int main(void) {
    double demand[NODES];
    for (uint32_t node = 0; node < NODES / 2; node++) {
        demand[node] = node * node % 11 - 4.0;
        demand[NODES / 2 + node * 7 % (NODES / 2)] = -demand[node];
    }

    ts_index *real = NULL, *plain = NULL;
    ts_workspace *workspace = NULL, *plain_workspace = NULL;
    ts_result result = {0};
    ts_error error = {0};
    if (prepare_grid(3, &real, &error) == TS_OK && prepare_grid(1, &plain, &error) == TS_OK &&
        ts_workspace_new(real, &workspace, &error) == TS_OK &&
        ts_workspace_new(plain, &plain_workspace, &error) == TS_OK) {
        ts_oracle oracle = {.query = ask_plain_grid, .context = plain_workspace, .alpha = 3};
        ts_request request = {.supply = {NODES, NULL, demand},
                              .epsilon = 0.01,
                              .method = TS_METHOD_MW,
                              .own_oracle = &oracle};
        ts_solve(workspace, &request, &result, &error);
    }

    bool certified = error.code == TS_OK && result.gap <= 0.01;
    if (error.code == TS_OK)
        printf("the optimum is from %g to %g, after %u rounds\n", result.lower_bound, result.cost,
               result.stats.rounds);
    else
        fprintf(stderr, "%s\n", error.message);
    ts_workspace_free(workspace);
    ts_workspace_free(plain_workspace);
    ts_index_free(real);
    ts_index_free(plain);
    return !certified;
}
