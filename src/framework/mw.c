#include "framework/mw.h"

#include "framework/catalog.h"
#include "framework/descent.h"
#include "framework/metric.h"
#include "framework/vector.h"
#include "framework/wrap.h"
#include <math.h>
#include <string.h>

enum {
    MAX_EXHAUSTIONS = 8,
    /* The descent has stalled once it has played this many rounds, and STALL_FACTOR times as many
     * as when its bounds last closed in by `least_progress` of their distance. */
    STALL_ROUNDS = 4096,
    STALL_FACTOR = 16,
};
static const double least_progress = 0.01;

typedef struct run {
    ts_job *job;
    ts_site site;
    ts_oracle oracle;
    ts_slack slack;
    ts_descent descent;
    double *flow;              /* per link of the job's whole network */
    double *moving;            /* per node: the demand that `flow` nearly routes */
    double *potential, *spare; /* per node */
    double distance;           /* between the bounds, when they last made progress */
    uint32_t progress_round;
} run;

/* What the flow leaves goes along the minimum spanning tree, and what stays goes to the slack. */
static ts_code offer_repaired(run *mw) {
    const ts_metric *metric = mw->site.metric;
    const ts_network *whole = &mw->job->whole;
    TS_TRY(ts_site_poll(&mw->site));
    ts_metric_residual(metric, mw->moving, mw->flow, mw->spare);
    ts_mst_route(&metric->tree, mw->spare, mw->flow);
    for (uint32_t link = metric->link_count; link < whole->link_count; link++)
        mw->flow[link] = mw->job->demand[whole->low[link]] - mw->moving[whole->low[link]];
    TS_TRY(ts_site_poll(&mw->site));
    return ts_job_offer_flow(mw->job, mw->flow);
}

/* `potential` is about x / top. */
static ts_code offer_potentials(run *mw, double top) {
    if (mw->descent.slack)
        ts_slack_align(&mw->slack, top, mw->potential);
    TS_TRY(ts_site_poll(&mw->site));
    return ts_job_offer_potentials(mw->job, mw->potential);
}

/* Smoothing leaves every link a little slack, however long the descent runs. This takes it up on
 * the tree of the steepest links, which gives the exact optimum once that tree is the right one.
 * The rise along an idle link is arbitrary, and is cut short so that it drowns no other digits. */
static ts_code offer_taut(run *mw, double top) {
    const ts_metric *metric = mw->site.metric;
    const ts_network *network = metric->network;
    const double *slope = mw->descent.now.slope, *x = mw->descent.now.x;
    double gross = 0;
    for (uint32_t node = 0; node < metric->node_count; node++)
        gross += fabs(mw->descent.demand[node]);
    double idle_rise = 0x1p16 * mw->job->cost / gross;
    for (uint32_t link = 0; link < metric->link_count; link++)
        mw->flow[link] = metric->inverse[link] > 0 ? -fabs(slope[link]) : -INFINITY;
    ts_mark mark = ts_arena_mark(mw->site.scratch);
    ts_site brief = mw->site;
    brief.arena = brief.scratch;
    ts_mst tree;
    TS_TRY(ts_mst_build(&brief, network, mw->flow, &tree));
    for (uint32_t i = 0; i < metric->node_count; i++) {
        uint32_t node = tree.order[i], parent = tree.parent[node], link = tree.link[node];
        mw->potential[node] = x[node] / top;
        if (parent == TS_NONE)
            continue;
        double rise = (x[node] - x[parent]) / top;
        if (top - fabs(slope[link]) < sqrt(top))
            rise = copysign(network->up[link], rise);
        else if (fabs(rise) > idle_rise)
            rise = copysign(idle_rise, rise);
        mw->potential[node] = mw->potential[parent] + rise;
    }
    ts_arena_release(mw->site.scratch, mark);
    return offer_potentials(mw, top);
}

static ts_code certify(run *mw) {
    ts_job *job = mw->job;
    const ts_metric *metric = mw->site.metric;
    double top = ts_vector_largest(mw->descent.now.slope, metric->link_count);
    for (uint32_t node = 0; node < metric->node_count; node++)
        mw->potential[node] = mw->descent.now.x[node] / top;
    TS_TRY(offer_potentials(mw, top));
    if (!ts_job_certified(job) && job->stats.rounds > 1) {
        ts_descent_take_flow(&mw->descent, mw->flow, mw->moving);
        TS_TRY(offer_repaired(mw));
    }
    if (!ts_job_certified(job))
        TS_TRY(offer_taut(mw, top));
    return ts_job_record(job);
}

static bool stalled(run *mw) {
    const ts_job *job = mw->job;
    if (job->cost - job->lower_bound < (1 - least_progress) * mw->distance) {
        mw->distance = job->cost - job->lower_bound;
        mw->progress_round = job->stats.rounds;
    }
    return job->stats.rounds >= STALL_ROUNDS &&
           job->stats.rounds / STALL_FACTOR >= mw->progress_round;
}

/* A certificate costs many rounds, so they are taken ever further apart. */
static ts_code boost(run *mw) {
    ts_job *job = mw->job;
    ts_descent *descent = &mw->descent;
    TS_TRY(ts_descent_start(descent));
    job->stats.rounds = 1;
    if (descent->exhausted && job->request->own_oracle)
        return TS_FAIL(mw->site.error, TS_ERR_ARGUMENT,
                       "the oracle's potentials are worth nothing for a demand that has a cost");
    if (descent->exhausted)
        return TS_OK;
    for (unsigned exhaustions = 0;;) {
        TS_TRY(certify(mw));
        uint32_t played = job->stats.rounds;
        exhaustions += descent->exhausted;
        if (ts_job_certified(job) || exhaustions > MAX_EXHAUSTIONS || stalled(mw) ||
            played > UINT32_MAX / 2)
            return TS_OK;
        TS_TRY(ts_descent_relax(descent, ts_job_gap(job)));
        if (descent->exhausted)
            return TS_OK;
        bool far = ts_job_gap(job) > fmax(4 * job->request->epsilon, 0.1);
        uint32_t due = played + (far && played < 64 ? played : played / 4 + 1);
        for (; job->stats.rounds < due && !descent->exhausted; job->stats.rounds++)
            TS_TRY(ts_descent_round(descent));
    }
}

/* Offers the spanning tree's flow and level potentials, so that a timeout while the oracle is built
 * or first asked has a plan and a bound to show. */
static ts_code begin(run *mw) {
    ts_job *job = mw->job;
    uint32_t nodes = mw->site.metric->node_count;
    mw->descent = (ts_descent){.site = &mw->site, .oracle = &mw->oracle, .demand = job->demand};
    if (job->terminals.slack) {
        TS_TRY(ts_slack_open(&mw->site, job->demand, job->units, &mw->slack));
        mw->descent.slack = &mw->slack;
        mw->descent.demand = mw->slack.demand;
    }
    mw->flow = TS_ZEROS(job->arena, double, job->whole.link_count);
    mw->moving = ts_arena_copy(job->arena, mw->descent.demand, nodes, nodes, sizeof(double));
    mw->potential = TS_ZEROS(job->arena, double, nodes);
    mw->spare = TS_NEW(job->arena, double, nodes);
    if (job->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(offer_repaired(mw));
    TS_TRY(ts_site_poll(&mw->site));
    TS_TRY(ts_job_offer_potentials(job, mw->potential));
    return ts_job_record(job);
}

static ts_code solve(run *mw) {
    ts_job *job = mw->job;
    const ts_request *request = job->request;
    ts_site *site = &mw->site;
    TS_TRY(ts_site_open(site));
    TS_TRY(request->own_oracle ? ts_oracle_check(request->own_oracle, site->error)
                               : ts_catalog_admit(site, request->oracle));
    TS_TRY(begin(mw));
    if (job->cost == 0)
        return TS_OK;
    TS_TRY(request->own_oracle ? ts_wrap_from_user(site, request->own_oracle, &mw->oracle)
                               : ts_catalog_oracle(site, request->oracle, false, &mw->oracle));
    job->stats.oracle = mw->oracle.name ? mw->oracle.name : "own";
    return boost(mw);
}

ts_code ts_mw_run(ts_job *job, ts_error *error) {
    ts_job_note_method(job, "mw");
    run mw = {.job = job,
              .distance = INFINITY,
              .site = {job->view, NULL, job->arena, job->scratch, job->request->stop, error,
                       .changed = job->request->change_count > 0}};
    return ts_describe_failure(solve(&mw), error);
}
