/* A request from start to end: check, reduce, choose a method, report. */
#include "base/error.h"
#include "framework/mw.h"
#include "query/result.h"
#include "query/shipments.h"
#include "solve/methods.h"
#include <math.h>
#include "base/tune.h"

typedef ts_code method(ts_job *job, ts_error *error);

static ts_code check(const ts_index *index, const ts_request *request, ts_error *error) {
    if (!(request->epsilon >= 0 && request->epsilon <= 1))
        return TS_FAIL(error, TS_ERR_ARGUMENT, "epsilon is %g, and must be 0 to 1", request->epsilon);
    if (request->method > TS_METHOD_SIMPLEX || request->balance > TS_BALANCE_NORMALIZE)
        return TS_FAIL(error, TS_ERR_ARGUMENT, "there is no such method or balance");
    if (request->change_count >= TS_NONE || (request->change_count && !request->changes))
        return TS_FAIL(error, TS_ERR_ARGUMENT, "the changes are missing, or too many");
    for (size_t i = 0; i < request->change_count; i++) {
        ts_edge_change change = request->changes[i];
        if (change.edge >= index->graph->edge_count)
            return TS_FAIL(error, TS_ERR_ARGUMENT, "a change names edge %u of %u", change.edge,
                           index->graph->edge_count);
        if (!(change.cost >= 0 && (change.cost <= TS_MAX_VALUE || change.cost == INFINITY)))
            return TS_FAIL(error, TS_ERR_ARGUMENT, "a changed cost is %g, and must be 0 to %g",
                           change.cost, TS_MAX_VALUE);
    }
    return TS_OK;
}

/* The market takes about as long per terminal as the booster and the simplex take for this many
 * links. The booster alone is twice as fast. */
static bool suits_market(const ts_job *job) {
    double links_per_terminal = TUNE(LPT,job->request->epsilon >= 0.005 ? 48 : 24);
    return job->terminals.count <= 100 ||
           job->terminals.count * links_per_terminal <= job->network->link_count;
}

static ts_code run_chosen(ts_job *job, ts_error *error) {
    ts_method chosen = job->request->method;
    if (chosen == TS_METHOD_AUTO && suits_market(job)) {
        TS_TRY(ts_run_market(job));
        if (ts_job_certified(job))
            return TS_OK;
        /* Its scouts add in doubles, and miss what is small beside the potentials. */
        chosen = TS_METHOD_SIMPLEX;
    }
    TS_TRY(ts_job_spread(job));
    if (chosen == TS_METHOD_MW)
        return ts_mw_run(job, error);
    return chosen == TS_METHOD_SIMPLEX ? ts_run_simplex(job) : ts_run_booster(job);
}

static ts_code run_estimate(ts_job *job, ts_error *error) {
    (void)error;
    TS_TRY(ts_job_spread(job));
    return ts_run_estimate(job);
}

static ts_code run_job(ts_job *job, method *run, ts_result *result, ts_error *error) {
    const ts_request *request = job->request;
    ts_index changed;
    ts_code code =
        ts_terminals_read(job->arena, job->scratch, job->index, request, &job->terminals, error);
    result->supply_total = job->terminals.supply_total;
    result->demand_total = job->terminals.demand_total;
    TS_TRY(code);
    if (request->change_count) {
        TIC(change);
        TS_TRY(ts_index_change(job->arena, job->scratch, job->index, request, &changed));
        TOC(change);
        job->view = ts_arena_copy(job->arena, &changed, 1, 1, sizeof changed);
        if (!job->view)
            return TS_ERR_MEMORY;
    }
    job->network = &job->view->network;
    job->stats = (ts_stats){.method = "none", .terminals = job->terminals.count};
    code = ts_terminals_reach(job->arena, job->scratch, job->view, request, &job->terminals);
    if (code == TS_ERR_INFEASIBLE)
        return ts_result_explain(job, result, error);
    TS_TRY(code);
    TS_TRY(ts_job_open(job));
    ts_mark mark = ts_arena_mark(job->scratch);
    code = job->terminals.count ? run(job, error) : TS_OK;
    ts_arena_release(job->scratch, mark);
    if (code != TS_OK && (code != TS_ERR_STOPPED || job->cost == INFINITY))
        return code;
    return ts_result_fill(job, code == TS_ERR_STOPPED, result);
}

static ts_code answer(ts_workspace *workspace, const ts_request *request, method *run,
                      ts_result *result, ts_error *error) {
    ts_workspace_begin(workspace);
    *result = (ts_result){0};
    TS_TRY(check(workspace->index, request, error));
    ts_job job = {.index = workspace->index,
                  .view = workspace->index,
                  .request = request,
                  .arena = &workspace->arena,
                  .scratch = &workspace->scratch};
    ts_code code = run_job(&job, run, result, error);
    result->stats = job.stats;
    if (code == TS_OK && request->want & TS_WANT_SHIPMENTS)
        return ts_split_shipments(workspace, (ts_stop){0}, result, error);
    return ts_describe_failure(code, error);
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
