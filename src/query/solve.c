/* A request from start to end: check, reduce, choose a method, report. */
#include "base/error.h"
#include "framework/mw.h"
#include "query/result.h"
#include "solve/methods.h"
#include <math.h>

typedef ts_code method(ts_job *job, ts_error *error);

static ts_code check(const ts_index *index, const ts_request *request, ts_error *error) {
    if (!(request->epsilon >= 0 && request->epsilon <= 1))
        return TS_FAIL(error, TS_ERR_ARGUMENT, "epsilon is %g, and must be 0 to 1",
                       request->epsilon);
    if (request->method > TS_METHOD_SIMPLEX || request->balance > TS_BALANCE_NORMALIZE)
        return TS_FAIL(error, TS_ERR_ARGUMENT, "there is no such method or balance");
    if (request->change_count >= TS_NONE || (request->change_count && !request->changes))
        return TS_FAIL(error, TS_ERR_ARGUMENT, "the changes are missing, or too many");
    for (size_t i = 0; i < request->change_count; i++) {
        ts_edge_change change = request->changes[i];
        if (change.edge >= index->graph->edge_count)
            return TS_FAIL(error, TS_ERR_ARGUMENT, "a change names edge %u of %u", change.edge,
                           index->graph->edge_count);
        if (!ts_valid_cost(change.cost))
            return TS_FAIL(error, TS_ERR_ARGUMENT, "a changed cost is %g, and must be 0 to %g",
                           change.cost, TS_MAX_VALUE);
    }
    return TS_OK;
}

/* The market takes about as long per terminal as the whole graph takes for this many links. */
static bool suits_market(const ts_job *job) {
    double links_per_terminal = !job->view->factored             ? 64
                                : job->request->epsilon >= 0.005 ? 48
                                                                 : 20;
    return job->request->method == TS_METHOD_AUTO &&
           (job->terminals.count <= 100 ||
            job->terminals.count * links_per_terminal <= job->network->link_count);
}

static ts_code run_chosen(ts_job *job, ts_error *error) {
    ts_method chosen = job->request->method;
    if (suits_market(job)) {
        TS_TRY(ts_run_market(job));
        /* Its scouts add in doubles, and may miss what is small beside the potentials. */
        if (ts_job_certified(job) || (job->cost == INFINITY && job->unproven))
            return TS_OK;
    }
    TS_TRY(ts_job_spread(job));
    if (chosen == TS_METHOD_MW) {
        ts_mark mark = ts_arena_mark(job->scratch);
        TS_TRY(ts_mw_run(job, error));
        ts_arena_release(job->scratch, mark);
        /* Whoever brings an oracle wants to see what it achieves alone. */
        if (ts_job_certified(job) || job->request->own_oracle)
            return TS_OK;
    }
    return chosen == TS_METHOD_SIMPLEX || chosen == TS_METHOD_MW ? ts_run_simplex(job)
                                                                 : ts_run_booster(job);
}

static ts_code run_estimate(ts_job *job, ts_error *error) {
    (void)error;
    TS_TRY(ts_job_spread(job));
    return ts_run_estimate(job);
}

static bool closes_edges(const ts_request *request) {
    for (size_t i = 0; i < request->change_count; i++)
        if (request->changes[i].cost == INFINITY)
            return true;
    return false;
}

/* Whether finding out what can move would take about as long as solving. Then it is better to try
 * first, and to ask only if no flow comes of it. */
static bool worth_trying_first(const ts_job *job) {
    if (!job->terminals.even || job->request->method == TS_METHOD_MW ||
        job->request->balance == TS_BALANCE_PARTIAL)
        return false;
    return job->index->strong.network.link_count > job->network->link_count / 8 ||
           (closes_edges(job->request) && suits_market(job));
}

static ts_code attempt(ts_job *job, method *run, ts_error *error) {
    TS_TRY(ts_job_open(job));
    ts_mark mark = ts_arena_mark(job->scratch);
    ts_code code = job->terminals.count ? run(job, error) : TS_OK;
    ts_arena_release(job->scratch, mark);
    return code;
}

static ts_code find_flow(ts_job *job, ts_index *view, method *run, ts_error *error) {
    const ts_job untried = *job;
    job->unproven = worth_trying_first(job);
    if (job->unproven) {
        ts_code code = attempt(job, run, error);
        if (code != TS_OK || job->cost < INFINITY)
            return code;
        *job = untried;
    }
    if (closes_edges(job->request) &&
        !ts_condense(job->arena, job->scratch, job->network, &view->strong))
        return TS_ERR_MEMORY;
    if (closes_edges(job->request) && ts_stopped(job->request->stop))
        return TS_ERR_STOPPED;
    TS_TRY(ts_terminals_reach(job->arena, job->scratch, view, job->request, &job->terminals));
    return attempt(job, run, error);
}

static ts_code run_job(ts_job *job, ts_index *view, method *run, ts_result *result,
                       ts_error *error) {
    const ts_request *request = job->request;
    ts_code code =
        ts_terminals_read(job->arena, job->scratch, job->index, request, &job->terminals, error);
    result->supply_total = job->terminals.supply_total;
    result->demand_total = job->terminals.demand_total;
    TS_TRY(code);
    if (request->change_count)
        TS_TRY(ts_index_change(job->arena, job->scratch, job->index, request, view));
    job->stats = (ts_stats){.method = "none", .terminals = job->terminals.count};
    code = find_flow(job, view, run, error);
    if (code == TS_ERR_INFEASIBLE)
        return ts_result_explain(job, result, error);
    if (code != TS_OK && (code != TS_ERR_STOPPED || job->cost == INFINITY))
        return code;
    if (job->cost == INFINITY)
        return TS_FAIL(error, TS_ERR_UNSUPPORTED, "the costs span too many decades to find a flow");
    return ts_result_fill(job, code == TS_ERR_STOPPED, result);
}

static ts_code answer(ts_workspace *workspace, const ts_request *request, method *run,
                      ts_result *result, ts_error *error) {
    ts_workspace_begin(workspace);
    *result = (ts_result){0};
    TS_TRY(check(workspace->index, request, error));
    ts_index view = *workspace->index;
    ts_job job = {.index = workspace->index,
                  .view = &view,
                  .network = request->change_count ? &view.network : &workspace->index->network,
                  .request = request,
                  .arena = &workspace->arena,
                  .scratch = &workspace->scratch,
                  .cost = INFINITY};
    ts_code code = run_job(&job, &view, run, result, error);
    result->stats = job.stats;
    TS_TRY(ts_describe_failure(code, error));
    workspace->terminals = job.terminals;
    if (!(request->want & TS_WANT_SHIPMENTS))
        return TS_OK;
    code = ts_split_shipments(workspace, request->max_path_nodes, request->stop, result, error);
    if (code != TS_ERR_STOPPED)
        return code;
    result->status = TS_TIMEOUT;
    return TS_OK;
}

ts_code ts_solve(ts_workspace *workspace, const ts_request *request, ts_result *result,
                 ts_error *error) {
    return answer(workspace, request, run_chosen, result, error);
}

ts_code ts_estimate(ts_workspace *workspace, const ts_request *request, ts_result *result,
                    ts_error *error) {
    ts_request loose = *request;
    loose.epsilon = 0;
    loose.method = TS_METHOD_BOOST;
    TS_TRY(answer(workspace, &loose, run_estimate, result, error));
    if (result->status == TS_PRECISION_LIMITED)
        result->status = TS_WITHIN_EPSILON; /* none was asked for */
    return TS_OK;
}
