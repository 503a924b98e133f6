#include "solve/problem.h"

#include "base/error.h"
#include "base/sort.h"
#include "solve/tuning.h"
#include <math.h>

static ts_code read_amounts(ts_problem *problem, const ts_request *request, ts_error *error) {
    const ts_topology *topology = &problem->index->topology;
    uint32_t count = problem->index->graph->node_count;
    TS_TRY(ts_terminals_read(problem->arena, problem->scratch, topology, count, request, NULL,
                             &problem->terminals, error));
    if (request->balance != TS_BALANCE_PARTIAL)
        return TS_OK;
    ts_request cut = *request;
    ts_terminals given = problem->terminals;
    if (!ts_unlimited_cut(problem->arena, &given, &cut, &problem->unlimited))
        return TS_ERR_MEMORY;
    if (problem->unlimited.count)
        TS_TRY(ts_terminals_read(problem->arena, problem->scratch, topology, count, &cut, NULL,
                                 &problem->terminals, error));
    problem->terminals.supply_total = given.supply_total;
    problem->terminals.demand_total = given.demand_total;
    return TS_OK;
}

ts_problem ts_problem_on(const ts_index *index, ts_workspace *workspace, ts_stop stop) {
    return (ts_problem){.index = index,
                        .metric = &index->metric,
                        .arena = &workspace->arena,
                        .scratch = &workspace->scratch,
                        .stop = stop};
}

ts_code ts_problem_open(ts_problem *problem, const ts_request *request, ts_error *error) {
    const ts_graph *graph = problem->index->graph;
    TS_TRY(ts_check_changes(graph, request, error));
    TS_TRY(read_amounts(problem, request, error));
    return ts_problem_change_metric(problem,
                                    (ts_changes){graph, request->changes, request->change_count});
}

ts_code ts_problem_change_metric(ts_problem *problem, ts_changes changes) {
    if (!changes.count)
        return TS_OK;
    ts_metric *changed = TS_NEW(problem->arena, ts_metric, 1);
    if (!changed)
        return TS_ERR_MEMORY;
    for (size_t i = 0; i < changes.count; i++)
        problem->closes_edges |= changes.items[i].cost == INFINITY;
    problem->metric = changed;
    return ts_metric_change(problem->arena, problem->scratch, &problem->index->topology,
                            &problem->index->metric, changes, problem->stop, changed);
}

/* The units that may be dropped if they cannot move. */
static double negligible_units(const ts_terminals *terminals, ts_balance balance) {
    if (terminals->whole || balance == TS_BALANCE_PARTIAL)
        return terminals->dust.total;
    double gross = 0;
    for (uint32_t t = 0; t < terminals->count; t++)
        gross += fabs((double)terminals->units[t]);
    return fmax(TS_STRANDED_TOLERANCE * gross, terminals->dust.total);
}

ts_code ts_problem_make_feasible(ts_problem *problem, ts_balance balance) {
    ts_condensation strong = problem->index->strong;
    if (problem->closes_edges) {
        if (!ts_condense(problem->arena, problem->scratch, &problem->metric->network, &strong))
            return TS_ERR_MEMORY;
        if (ts_stopped(problem->stop))
            return TS_ERR_STOPPED;
    }
    ts_shortfall shortfall;
    TS_TRY(ts_find_shortfall(problem->arena, problem->scratch, &strong,
                             negligible_units(&problem->terminals, balance), problem->stop,
                             &problem->terminals, &shortfall));
    if (!shortfall.region)
        return TS_OK;
    if (!ts_overlay_for_shortfall(problem->arena, &problem->terminals, &strong, shortfall,
                                  &problem->overlay))
        return TS_ERR_MEMORY;
    return balance == TS_BALANCE_PARTIAL ? TS_OK : TS_ERR_INFEASIBLE;
}

ts_code ts_problem_expand(ts_problem *problem) {
    const ts_terminals *terminals = &problem->terminals;
    const ts_overlay *overlay = &problem->overlay;
    ts_network *network = &problem->network;
    *network = problem->metric->network;
    uint32_t first_added = network->node_count;
    network->node_count += overlay->node_count;
    problem->units = TS_ZEROS(problem->arena, int64_t, network->node_count);
    if (overlay->link_count)
        ts_network_reserve(problem->arena, network, network->link_count + overlay->link_count);
    if (problem->arena->failed)
        return TS_ERR_MEMORY;
    for (uint32_t t = 0; t < terminals->count; t++)
        problem->units[terminals->node[t]] = terminals->units[t];
    ts_overlay_append(overlay, terminals->node, first_added, network, problem->units);
    return TS_OK;
}

/* In node order: the flow on each link of an added node or, without `added_flow`, its terminal's
 * amount. */
static bool list_amounts(const ts_problem *problem, uint32_t added_node, const int64_t *added_flow,
                         ts_amounts *amounts) {
    const ts_terminals *terminals = &problem->terminals;
    const ts_overlay *overlay = &problem->overlay;
    uint64_t *order = TS_NEW(problem->scratch, uint64_t, overlay->link_count);
    size_t count = 0;
    for (uint32_t i = 0; order && i < overlay->link_count; i++)
        if (overlay->links[i].node == added_node && (!added_flow || added_flow[i]))
            order[count++] = ts_keyed(
                problem->index->topology.node_at[terminals->node[overlay->links[i].terminal]], i);
    uint32_t *nodes = TS_NEW(problem->arena, uint32_t, count);
    double *values = TS_NEW(problem->arena, double, count);
    if (!order || problem->arena->failed || !ts_sort_keyed(problem->scratch, order, count))
        return false;
    for (size_t k = 0; k < count; k++) {
        uint32_t i = (uint32_t)order[k];
        int64_t units = added_flow ? added_flow[i] : terminals->units[overlay->links[i].terminal];
        nodes[k] = (uint32_t)(order[k] >> 32);
        values[k] = fabs((double)units) / terminals->scale;
    }
    if (problem->unlimited.demand == (added_node == TS_UNMET_NODE))
        ts_unlimited_restore(&problem->unlimited, count, nodes, values);
    *amounts = (ts_amounts){count, nodes, values};
    return true;
}

bool ts_problem_list_leftovers(const ts_problem *problem, const int64_t *added_flow,
                               ts_result *result) {
    return !problem->overlay.link_count ||
           (list_amounts(problem, TS_UNUSED_NODE, added_flow, &result->unused_supply) &&
            list_amounts(problem, TS_UNMET_NODE, added_flow, &result->unmet_demand));
}

ts_code ts_problem_explain(const ts_problem *problem, ts_result *result, ts_error *error) {
    const ts_added_node *nodes = problem->overlay.nodes;
    if (!nodes[TS_UNUSED_NODE].units)
        return TS_FAIL(error, TS_ERR_UNBALANCED, "a part of the graph lacks %.17g of supply",
                       (double)nodes[TS_UNMET_NODE].units / problem->terminals.scale);
    if (!list_amounts(problem, TS_UNUSED_NODE, NULL, &result->stranded))
        return TS_FAIL_MEMORY(error);
    result->stranded_surplus = (double)-nodes[TS_UNUSED_NODE].units / problem->terminals.scale;
    return TS_FAIL(error, TS_ERR_INFEASIBLE, "a surplus of %.17g has no way out to any demand",
                   result->stranded_surplus);
}
