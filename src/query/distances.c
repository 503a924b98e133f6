/* Tables of distances: one search from each node of the shorter list. */
#include "base/error.h"
#include "index/dijkstra.h"
#include "index/hierarchy/emulator.h"
#include "query/reweight.h"
#include <math.h>

static ts_code list_ranks(ts_workspace *workspace, ts_nodes list, uint32_t **ranks,
                          ts_error *error) {
    uint32_t count = workspace->index->metric.network.node_count;
    *ranks = TS_NEW(&workspace->scratch, uint32_t, list.count);
    if (!*ranks)
        return TS_FAIL_MEMORY(error);
    for (size_t i = 0; i < list.count; i++) {
        size_t node = list.nodes ? list.nodes[i] : i;
        if (node >= count)
            return TS_FAIL(error, TS_ERR_ARGUMENT, "a table names node %zu of %u", node, count);
        (*ranks)[i] = workspace->index->topology.rank[node];
    }
    return TS_OK;
}

static ts_code fill(ts_workspace *workspace, const ts_search_space *space,
                    uint32_t *const places[2], const size_t counts[2], ts_stop stop,
                    double *table) {
    const ts_index *index = workspace->index;
    ts_hierarchy part = index->metric.hierarchy;
    bool backward = counts[1] < counts[0];
    if (space->has_hierarchy && counts[!backward] < part.node_count / TS_NODES_PER_TABLE_ENTRY &&
        !ts_emulator_build(&workspace->scratch, &index->metric.hierarchy, places[0], counts[0],
                           places[1], counts[1], &part))
        return TS_ERR_MEMORY;
    uint32_t size = space->has_hierarchy ? part.node_count : index->metric.network.node_count;
    ts_search search = {
        .label = TS_NEW(&workspace->scratch, double, size), .backward = backward, .stop = stop};
    if (!search.label)
        return TS_ERR_MEMORY;
    const size_t stride[2] = {counts[1], 1};
    for (size_t i = 0; i < counts[backward]; i++) {
        if (ts_stopped(stop))
            return TS_ERR_STOPPED;
        for (uint32_t v = 0; v < size; v++)
            search.label[v] = INFINITY;
        search.label[places[backward][i]] = 0;
        if (space->has_hierarchy)
            ts_hierarchy_sweep(&part, backward, search.label);
        else
            TS_TRY(ts_dijkstra(&workspace->scratch, &space->network, &search));
        for (uint32_t v = 0; space->potential && v < size; v++)
            search.label[v] +=
                (backward ? -1 : 1) * (space->potential[places[backward][i]] - space->potential[v]);
        for (size_t j = 0; j < counts[!backward]; j++)
            table[i * stride[backward] + j * stride[!backward]] =
                search.label[places[!backward][j]];
    }
    return TS_OK;
}

ts_code ts_distances(ts_workspace *workspace, ts_nodes from, ts_nodes to, ts_stop stop,
                     double *table, ts_error *error) {
    uint32_t *places[2];
    ts_workspace_begin(workspace);
    TS_TRY(list_ranks(workspace, from, &places[0], error));
    TS_TRY(list_ranks(workspace, to, &places[1], error));
    ts_search_space space;
    TS_TRY(ts_describe_failure(ts_search_space_of(workspace, stop, &space, error), error));
    return ts_describe_failure(
        fill(workspace, &space, places, (size_t[]){from.count, to.count}, stop, table), error);
}
