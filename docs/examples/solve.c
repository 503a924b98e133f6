/* Moves goods across the demo network, and checks the answer's proof. */
#include <stdio.h>
#include <string.h>
#include <transship_plan.h>

static uint32_t node_called(const ts_graph *graph, const char *id) {
    return ts_graph_find_node(graph, (ts_text){id, strlen(id)});
}

static void print_flow(const ts_graph *graph, ts_flow flow) {
    char buffers[2][TS_ID_BUFFER];
    ts_text from = ts_graph_node_id(graph, flow.from, buffers[0]);
    ts_text to = ts_graph_node_id(graph, flow.to, buffers[1]);
    printf("%g from %.*s to %.*s\n", flow.amount, (int)from.length, from.bytes, (int)to.length,
           to.bytes);
}

static ts_code plan(const ts_graph *graph, ts_workspace *workspace, ts_error *error) {
    uint32_t nodes[] = {node_called(graph, "Hamburg"), node_called(graph, "Lyon"),
                        node_called(graph, "Milan"), node_called(graph, "Vienna")};
    double amounts[] = {30, 10, -25, -15};
    ts_request request = {.supply = {4, nodes, amounts},
                          .want = TS_WANT_FLOWS | TS_WANT_POTENTIALS};
    ts_result result;
    ts_code code = ts_solve(workspace, &request, &result, error);
    if (code != TS_OK)
        return code;
    for (size_t i = 0; i < result.flow_count; i++)
        print_flow(graph, result.flows[i]);
    printf("cost %g, and no plan costs less than %g\n", result.cost, result.lower_bound);
    return ts_verify(graph, &request, &result, error);
}

int main(void) {
    ts_error error;
    ts_index *index = NULL;
    ts_workspace *workspace = NULL;
    bool done = ts_index_open(NULL, NULL, NULL, &index, &error) == TS_OK &&
                ts_workspace_new(index, &workspace, &error) == TS_OK &&
                plan(ts_index_graph(index), workspace, &error) == TS_OK;
    if (!done)
        fprintf(stderr, "%s\n", error.message);
    ts_workspace_free(workspace);
    ts_index_free(index);
    return done ? 0 : 1;
}
