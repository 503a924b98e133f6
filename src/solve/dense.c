/* Solving on the whole graph: when to certify the booster, and when to hand over to the simplex. */
#include "solve/methods.h"

#include "base/error.h"
#include "base/numbers.h"
#include "solve/booster.h"
#include "solve/exact.h"
#include "solve/simplex.h"
#include <math.h>
#include "base/tune.h"

static ts_code offer_optimum(ts_job *job, const ts_simplex *simplex) {
    double *potential = TS_NEW(job->scratch, double, job->whole.node_count);
    if (!potential)
        return TS_ERR_MEMORY;
    TS_TRY(ts_job_offer_tree(job, simplex->tree, true));
    TS_TRY(ts_simplex_optimum(simplex, potential));
    /* Terminals are in ascending order, so this overwrites nothing that is still to be read. */
    for (uint32_t t = 0; t < job->terminals.count; t++)
        potential[t] = potential[job->terminals.node[t]];
    return ts_job_offer_feasible(job, potential);
}

/* Pivots until the job is certified, looking at the cost less and less often. */
static ts_code pivot_on(ts_job *job, ts_tree *tree, bool until_feasible) {
    ts_simplex *simplex =
        ts_simplex_new(job->scratch, &job->whole, job->view->costs, tree, job->request->stop);
    if (!simplex)
        return TS_ERR_MEMORY;
    uint64_t earlier = job->stats.pivots, interval = 64 + job->whole.node_count / 128;
    bool can_end_early = until_feasible || (job->request->epsilon > 0 && job->lower_bound > 0);
    for (;; interval += interval / 2) {
        ts_code code = simplex->run(simplex, can_end_early ? simplex->pivots + interval : UINT64_MAX);
        job->stats.pivots = earlier + simplex->pivots;
        if (simplex->optimal)
            return offer_optimum(job, simplex);
        if (code != TS_ERR_MEMORY)
            TS_TRY(ts_job_offer_tree(job, tree, false));
        if (code != TS_OK || ts_job_certified(job) || (until_feasible && job->cost < INFINITY))
            return code;
    }
}

ts_code ts_run_simplex(ts_job *job) {
    ts_tree tree;
    job->stats.method = "simplex";
    if (!ts_tree_new(job->scratch, job->whole.node_count, &tree))
        return TS_ERR_MEMORY;
    TS_TRY(ts_plant_cold(job->scratch, job->network, &job->whole, job->units, job->request->stop, &tree));
    return pivot_on(job, &tree, false);
}

static ts_code start(ts_job *job, ts_booster *booster, ts_tree *tree) {
    job->stats.method = "boost";
    job->stats.oracle = job->view->factored ? "electrical" : "gauss-seidel";
    if (!ts_tree_new(job->scratch, job->whole.node_count, tree))
        return TS_ERR_MEMORY;
    return ts_booster_start(job, booster);
}

static ts_code certify(ts_job *job, const ts_booster *booster, ts_tree *tree) {
    TIC(lower);
    TS_TRY(ts_booster_offer_potentials(booster));
    TOC(lower);
    if (!ts_job_certified(job)) {
        TIC(round);
        TS_TRY(ts_booster_round_off(booster, tree));
        TS_TRY(ts_job_offer_tree(job, tree, true));
        TOC(round);
    }
    return ts_job_record(job);
}

ts_code ts_run_estimate(ts_job *job) {
    ts_booster booster;
    ts_tree tree;
    TS_TRY(start(job, &booster, &tree));
    job->stats.method = "estimate";
    TS_TRY(certify(job, &booster, &tree));
    if (job->cost < INFINITY)
        return TS_OK;
    job->stats.method = "estimate+simplex";
    return pivot_on(job, &tree, true);
}

ts_code ts_run_booster(ts_job *job) {
    ts_booster booster;
    ts_tree tree;
    TIC(start);
    TS_TRY(start(job, &booster, &tree));
    TOC(start);
    double epsilon = job->request->epsilon;
    if (epsilon<TUNE(EXACT,1e-4)) {
        TS_TRY(ts_booster_run(&booster, (uint32_t)TUNE(XR,100)));
        TS_TRY(certify(job, &booster, &tree));
    } else
    for (uint32_t rounds = (uint32_t)TUNE(R0,20); rounds<=TUNE(RMAX,320); rounds=(uint32_t)(rounds*TUNE(GROW,2))) {
        TS_TRY(ts_booster_run(&booster, rounds));
        TS_TRY(certify(job, &booster, &tree));
        if (ts_job_certified(job))
            return TS_OK;
    }
    if (ts_job_certified(job))
        return TS_OK;
    job->stats.method = "boost+simplex";
    return pivot_on(job, &tree, false);
}
