#include "framework/mw.h"

#include "framework/catalog.h"
#include "framework/descent.h"
#include "framework/metric.h"
#include "framework/vector.h"
#include "framework/wrap.h"
#include <math.h>
#include <string.h>

typedef struct run {
    ts_job *job;
    ts_site site;
    ts_oracle oracle;
    ts_descent descent;
    double *flow;              /* per link */
    double *potential, *spare; /* per node */
} run;

/* Repairs `flow` on a spanning tree. Leaves in `spare` what each node sent to its parent. */
static ts_code offer_repaired(run *mw, const ts_mst *tree) {
    ts_metric_residual(mw->site.metric, mw->job->demand, mw->flow, mw->spare);
    ts_mst_route(tree, mw->spare, mw->flow);
    return ts_job_offer_flow(mw->job, mw->flow);
}

/* Smoothing leaves every link a little slack, however long the descent runs. This takes it up on
 * the tree of the steepest links, which gives the exact optimum once that tree is the right one. */
static ts_code offer_taut(run *mw) {
    const ts_metric *metric = mw->site.metric;
    const ts_network *network = metric->network;
    const double *slope = mw->descent.slope, *x = mw->descent.x;
    double top = ts_vector_largest(slope, metric->link_count);
    for (uint32_t link = 0; link < metric->link_count; link++)
        mw->flow[link] = metric->inverse[link] > 0 ? -fabs(slope[link]) : -INFINITY;
    ts_mark mark = ts_arena_mark(mw->site.scratch);
    ts_site brief = mw->site;
    brief.arena = brief.scratch;
    ts_mst tree;
    TS_TRY(ts_mst_build(&brief, network, mw->flow, &tree));
    for (uint32_t i = 0; i < metric->node_count; i++) {
        uint32_t node = tree.order[i], parent = tree.parent[node], link = tree.link[node];
        mw->potential[node] = 0;
        if (parent == TS_NONE)
            continue;
        double rise = (x[node] - x[parent]) / top;
        if (top - fabs(slope[link]) < sqrt(top))
            rise = copysign(network->up[link], rise);
        mw->potential[node] = mw->potential[parent] + rise;
    }
    ts_arena_release(mw->site.scratch, mark);
    return ts_job_offer_potentials(mw->job, mw->potential);
}

static ts_code offer_potentials(run *mw) {
    const ts_metric *metric = mw->site.metric;
    const ts_descent *descent = &mw->descent;
    double scale = ts_vector_largest(descent->slope, metric->link_count);
    for (uint32_t node = 0; node < metric->node_count; node++)
        mw->potential[node] = descent->x[node] / scale;
    return ts_job_offer_potentials(mw->job, mw->potential);
}

static ts_code certify(run *mw) {
    ts_job *job = mw->job;
    TS_TRY(offer_potentials(mw));
    if (!ts_job_certified(job) && job->stats.rounds > 1) {
        ts_descent_take_flow(&mw->descent, mw->flow);
        TS_TRY(offer_repaired(mw, &mw->site.metric->tree));
    }
    if (!ts_job_certified(job))
        TS_TRY(offer_taut(mw));
    return ts_job_record(job);
}

/* A certificate costs many rounds, so they are taken ever further apart. */
static ts_code boost(run *mw) {
    ts_job *job = mw->job;
    ts_descent *descent = &mw->descent;
    TS_TRY(ts_descent_start(&mw->site, &mw->oracle, job->demand, descent));
    job->stats.rounds = 1;
    if (!(descent->worth > 0) && job->request->own_oracle)
        return TS_FAIL(mw->site.error, TS_ERR_ARGUMENT,
                       "the oracle's potentials are worth nothing for a demand that has a cost");
    if (!(descent->worth > 0))
        return TS_OK;
    for (;;) {
        TS_TRY(certify(mw));
        uint32_t played = job->stats.rounds;
        if (ts_job_certified(job) || descent->exhausted || played > UINT32_MAX / 2)
            return TS_OK;
        for (; job->stats.rounds <= played + played / 4 && !descent->exhausted; job->stats.rounds++)
            TS_TRY(ts_descent_round(descent));
    }
}

static ts_code solve(run *mw) {
    ts_job *job = mw->job;
    const ts_request *request = job->request;
    ts_site *site = &mw->site;
    TS_TRY(request->own_oracle ? ts_oracle_check(request->own_oracle, site->error)
                               : ts_catalog_check(request->oracle, site->error));
    TS_TRY(ts_site_open(site, job->network));
    mw->flow = TS_ZEROS(job->arena, double, site->metric->link_count);
    mw->potential = TS_NEW(job->arena, double, site->metric->node_count);
    mw->spare = TS_NEW(job->arena, double, site->metric->node_count);
    if (job->arena->failed)
        return TS_ERR_MEMORY;
    /* From here on, a timeout has a plan to show. */
    TS_TRY(offer_repaired(mw, &site->metric->tree));
    TS_TRY(ts_job_record(job));
    TS_TRY(request->own_oracle ? ts_wrap_from_user(site, request->own_oracle, &mw->oracle)
                               : ts_catalog_oracle(site, request->oracle, false, &mw->oracle));
    job->stats.oracle = mw->oracle.name ? mw->oracle.name : "own";
    return ts_job_certified(job) ? TS_OK : boost(mw);
}

ts_code ts_mw_run(ts_job *job, ts_error *error) {
    job->stats.method = "mw";
    run mw = {.job = job,
              .site = {job->index, NULL, job->arena, job->scratch, job->request->stop, error}};
    return ts_explained(solve(&mw), error);
}
