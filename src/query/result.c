#include "query/result.h"

#include "base/bits.h"
#include "base/error.h"
#include "base/numbers.h"
#include "base/sort.h"
#include <math.h>

static bool list_flows(const ts_job *job, ts_result *result) {
    const ts_network *network = job->network;
    const ts_plan *plan = &job->plan;
    uint32_t limit = network->link_count;
    ts_flow *flows = TS_NEW(job->arena, ts_flow, ts_bits_count(plan->used, limit));
    if (!flows)
        return false;
    result->flows = flows;
    for (uint32_t link = 0; (link = ts_bits_next(plan->used, link, limit)) < limit; link++) {
        uint32_t crossing = 2 * link + (plan->flow[link] < 0);
        if (plan->flow[link])
            flows[result->flow_count++] =
                (ts_flow){ts_crossing_edge(network, crossing),
                          job->view->node_at[ts_crossing_end(network, crossing ^ 1)],
                          job->view->node_at[ts_crossing_end(network, crossing)],
                          fabs((double)plan->flow[link]) / job->terminals.scale,
                          ts_crossing_cost(network, crossing)};
    }
    return true;
}

static ts_code list_potentials(ts_job *job, ts_result *result) {
    uint32_t count = job->network->node_count;
    double *by_rank = TS_NEW(job->scratch, double, count);
    double *by_node = TS_NEW(job->arena, double, count);
    if (!by_rank || !by_node)
        return TS_ERR_MEMORY;
    TS_TRY(ts_job_extend_potentials(job, by_rank));
    for (uint32_t v = 0; v < count; v++)
        by_node[v] = by_rank[job->view->rank[v]];
    result->potentials = by_node;
    return TS_OK;
}

/* In node order: the `units` of the terminals with that kind of slack. */
static bool list_amounts(const ts_job *job, const int64_t *units, int kind, ts_amounts *amounts) {
    const ts_terminals *terminals = &job->terminals;
    uint64_t *order = TS_NEW(job->scratch, uint64_t, terminals->count);
    size_t count = 0;
    for (uint32_t t = 0; order && t < terminals->count; t++)
        if (terminals->slack[t] == kind && units[t])
            order[count++] = ts_keyed(job->view->node_at[terminals->node[t]], t);
    uint32_t *nodes = TS_NEW(job->arena, uint32_t, count);
    double *values = TS_NEW(job->arena, double, count);
    if (!order || job->arena->failed || !ts_sort_keyed(job->scratch, order, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        nodes[i] = (uint32_t)(order[i] >> 32);
        values[i] = fabs((double)units[(uint32_t)order[i]]) / terminals->scale;
    }
    *amounts = (ts_amounts){count, nodes, values};
    return true;
}

static ts_status status_of(const ts_job *job, double gap, bool stopped) {
    if (gap <= TS_OPTIMAL_GAP)
        return TS_OPTIMAL;
    if (gap <= job->request->epsilon)
        return TS_WITHIN_EPSILON;
    return stopped ? TS_TIMEOUT : TS_PRECISION_LIMITED;
}

/* The trace ends on the bounds that are reported. */
static ts_code close_trace(ts_job *job, ts_result *result) {
    TS_TRY(ts_job_record(job));
    /* Summing in another order may have moved a bound by its last digit. */
    for (size_t i = 0; i < job->trace_count; i++) {
        job->trace[i].lower_bound = ts_min(job->trace[i].lower_bound, result->lower_bound);
        job->trace[i].cost = ts_max(job->trace[i].cost, result->cost);
    }
    result->trace = job->trace;
    result->trace_count = job->trace_count;
    return TS_OK;
}

ts_code ts_result_fill(ts_job *job, bool stopped, ts_result *result) {
    if (job->plan.used && !list_flows(job, result))
        return TS_ERR_MEMORY;
    if (job->request->want & TS_WANT_POTENTIALS)
        TS_TRY(list_potentials(job, result));
    if (job->staying && (!list_amounts(job, job->staying, TS_SURPLUS, &result->unused_supply) ||
                         !list_amounts(job, job->staying, TS_DEFICIT, &result->unmet_demand)))
        return TS_ERR_MEMORY;
    result->cost = job->cost;
    result->lower_bound = ts_min(job->lower_bound, job->cost);
    result->gap = ts_job_gap(job);
    result->status = status_of(job, result->gap, stopped);
    result->residue = job->terminals.residue + job->dropped / job->terminals.scale;
    return close_trace(job, result);
}

ts_code ts_result_explain(const ts_job *job, ts_result *result, ts_error *error) {
    const ts_terminals *terminals = &job->terminals;
    if (!terminals->unused)
        return TS_FAIL(error, TS_ERR_UNBALANCED, "a part of the graph lacks %.17g of supply",
                       (double)terminals->unmet / terminals->scale);
    if (!list_amounts(job, terminals->units, TS_SURPLUS, &result->stranded))
        return TS_FAIL_MEMORY(error);
    result->stranded_surplus = (double)terminals->unused / terminals->scale;
    return TS_FAIL(error, TS_ERR_INFEASIBLE, "a surplus of %.17g has no way out to any demand",
                   result->stranded_surplus);
}
