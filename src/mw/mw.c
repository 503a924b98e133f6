#include "mw/mw.h"

#include "mw/descent.h"
#include "mw/gradient.h"
#include "mw/oracles/catalog.h"
#include "mw/oracles/wrap.h"
#include "mw/vector.h"
#include <math.h>
#include <string.h>

typedef struct run {
    const ts_problem *problem;
    ts_certificate *best;
    ts_mw_env env;
    ts_oracle oracle;
    ts_choice choice;
    ts_descent descent;
    double *demand;            /* per node */
    double *flow;              /* per link of the expanded problem */
    double *moving;            /* per node: the demand that `flow` nearly routes */
    double *potential, *spare; /* per node */
    double distance;           /* between the bounds, when they last made progress */
    uint32_t progress_round;
} run;

/* What the flow leaves goes along the minimum spanning tree, and what stays goes along the added
 * links. */
static ts_code offer_repaired(run *mw) {
    const ts_gradient *gradient = mw->env.gradient;
    const ts_network *all = &mw->problem->network;
    TS_TRY(ts_mw_poll(&mw->env));
    ts_gradient_residual(gradient, mw->moving, mw->flow, mw->spare);
    ts_mst_route(&gradient->tree, mw->spare, mw->flow);
    for (uint32_t link = gradient->link_count; link < all->link_count; link++)
        mw->flow[link] = mw->demand[all->low[link]] - mw->moving[all->low[link]];
    TS_TRY(ts_mw_poll(&mw->env));
    return ts_offer_flow(mw->best, mw->flow);
}

/* `potential` is about x / top. */
static ts_code offer_potentials(run *mw, double top) {
    if (mw->descent.choice)
        ts_choice_align(&mw->choice, top, mw->potential);
    TS_TRY(ts_mw_poll(&mw->env));
    return ts_offer_potentials(mw->best, mw->potential);
}

/* Smoothing leaves every link a little short of its cost, however long the descent runs. This makes
 * that up on the tree of the steepest links, which gives the exact optimum once that tree is the
 * right one. The rise along an idle link is arbitrary, and is cut short so that it drowns no other
 * digits. */
static ts_code offer_tight(run *mw, double top) {
    const ts_gradient *gradient = mw->env.gradient;
    const ts_network *network = gradient->network;
    const double *slope = mw->descent.now.slope, *x = mw->descent.now.x;
    double gross = 0;
    for (uint32_t node = 0; node < gradient->node_count; node++)
        gross += fabs(mw->descent.demand[node]);
    double idle_rise = TS_MW_IDLE_RISE * mw->best->cost / gross;
    for (uint32_t link = 0; link < gradient->link_count; link++)
        mw->flow[link] = gradient->inverse[link] > 0 ? -fabs(slope[link]) : -INFINITY;
    ts_mark mark = ts_arena_mark(mw->env.scratch);
    ts_mw_env brief = mw->env;
    brief.arena = brief.scratch;
    ts_mst tree;
    TS_TRY(ts_mst_build(&brief, network, mw->flow, &tree));
    for (uint32_t i = 0; i < gradient->node_count; i++) {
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
    ts_arena_release(mw->env.scratch, mark);
    return offer_potentials(mw, top);
}

static ts_code certify(run *mw) {
    ts_certificate *best = mw->best;
    const ts_gradient *gradient = mw->env.gradient;
    double top = ts_vector_largest(mw->descent.now.slope, gradient->link_count);
    for (uint32_t node = 0; node < gradient->node_count; node++)
        mw->potential[node] = mw->descent.now.x[node] / top;
    TS_TRY(offer_potentials(mw, top));
    if (!ts_certificate_holds(best) && best->stats.rounds > 1) {
        ts_descent_take_flow(&mw->descent, mw->flow, mw->moving);
        TS_TRY(offer_repaired(mw));
    }
    if (!ts_certificate_holds(best))
        TS_TRY(offer_tight(mw, top));
    return ts_certificate_record(best);
}

static bool stalled(run *mw) {
    const ts_certificate *best = mw->best;
    if (best->cost - best->lower_bound < (1 - TS_MW_LEAST_PROGRESS) * mw->distance) {
        mw->distance = best->cost - best->lower_bound;
        mw->progress_round = best->stats.rounds;
    }
    return best->stats.rounds >= TS_MW_STALL_ROUNDS &&
           best->stats.rounds / TS_MW_STALL_FACTOR >= mw->progress_round;
}

/* A certificate costs many rounds, so they are taken ever further apart. */
static ts_code boost(run *mw) {
    ts_certificate *best = mw->best;
    ts_descent *descent = &mw->descent;
    for (unsigned exhaustions = 0;;) {
        TS_TRY(certify(mw));
        uint32_t played = best->stats.rounds;
        exhaustions += descent->exhausted;
        if (ts_certificate_holds(best) || exhaustions > TS_MW_MOST_EXHAUSTIONS || stalled(mw) ||
            played > UINT32_MAX / 2)
            return TS_OK;
        TS_TRY(ts_descent_relax(descent, ts_certificate_gap(best)));
        if (descent->exhausted)
            return TS_OK;
        bool far =
            ts_certificate_gap(best) > fmax(TS_MW_FAR_EPSILONS * best->epsilon, TS_MW_FAR_GAP);
        uint32_t due =
            played +
            (far && played < TS_MW_DOUBLING_ROUNDS ? played : played / TS_MW_ROUND_DIVISOR + 1);
        for (; best->stats.rounds < due && !descent->exhausted; best->stats.rounds++)
            TS_TRY(ts_descent_round(descent));
    }
}

/* Offers the spanning tree's flow and level potentials, so that a timeout while the oracle is built
 * or first asked has a plan and a bound to show. */
static ts_code begin(run *mw) {
    const ts_problem *problem = mw->problem;
    uint32_t nodes = mw->env.gradient->node_count;
    mw->demand = TS_NEW(problem->arena, double, nodes);
    if (!mw->demand)
        return TS_ERR_MEMORY;
    for (uint32_t node = 0; node < nodes; node++)
        mw->demand[node] = (double)problem->units[node] / problem->terminals.scale;
    mw->descent = (ts_descent){.env = &mw->env, .oracle = &mw->oracle, .demand = mw->demand};
    if (problem->overlay.link_count) {
        TS_TRY(ts_choice_open(&mw->env, problem, mw->demand, &mw->choice));
        mw->descent.choice = &mw->choice;
        mw->descent.demand = mw->choice.demand;
    }
    mw->flow = TS_ZEROS(problem->arena, double, problem->network.link_count);
    mw->moving = ts_arena_copy(problem->arena, mw->descent.demand, nodes, nodes, sizeof(double));
    mw->potential = TS_ZEROS(problem->arena, double, nodes);
    mw->spare = TS_NEW(problem->arena, double, nodes);
    if (problem->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(offer_repaired(mw));
    TS_TRY(ts_mw_poll(&mw->env));
    TS_TRY(ts_offer_potentials(mw->best, mw->potential));
    return ts_certificate_record(mw->best);
}

static ts_code solve(run *mw, const char *name, const ts_oracle *own) {
    ts_mw_env *env = &mw->env;
    TS_TRY(ts_gradient_attach(env));
    TS_TRY(own ? ts_oracle_check(own, env->error) : ts_catalog_admit(env, name));
    TS_TRY(begin(mw));
    if (mw->best->cost == 0)
        return TS_OK;
    TS_TRY(own ? ts_wrap_from_user(env, own, &mw->oracle)
               : ts_catalog_oracle(env, name, false, &mw->oracle));
    mw->best->stats.oracle = mw->oracle.name ? mw->oracle.name : "own";
    TS_TRY(ts_descent_start(&mw->descent));
    mw->best->stats.rounds = 1;
    if (mw->descent.exhausted && own)
        return TS_FAIL(env->error, TS_ERR_ARGUMENT,
                       "the oracle's potentials are worth nothing for a demand that has a cost");
    return mw->descent.exhausted ? TS_OK : boost(mw);
}

ts_code ts_run_mw(ts_certificate *best, const char *oracle, const ts_oracle *own_oracle,
                  ts_error *error) {
    const ts_problem *problem = best->problem;
    ts_certificate_note_method(best, "mw");
    run mw = {.problem = problem,
              .best = best,
              .distance = INFINITY,
              .env = {problem->index, problem->metric, problem->arena, problem->scratch,
                      problem->stop, error, NULL}};
    return ts_describe_failure(solve(&mw, oracle, own_oracle), error);
}
