#include "mw/lemma.h"

#include "mw/gradient.h"
#include "mw/vector.h"
#include <math.h>
#include <string.h>

typedef struct guessing {
    const ts_lemma *lemma;
    double guess;
    double *residual;
} guessing;

static void multiply(void *context, const double *potential, double *slope) {
    ts_gradient_slopes(((const guessing *)context)->lemma->env->gradient, potential, slope);
}

/* Steps (d) to (f): the weights are a flow of cost g, and the oracle prices what it leaves. */
static ts_code respond(void *context, const double *weights, double *x, ts_error *error) {
    const guessing *run = context;
    const ts_lemma *lemma = run->lemma;
    const ts_gradient *gradient = lemma->env->gradient;
    ts_gradient_flow(gradient, run->guess, weights, lemma->flow);
    ts_gradient_residual(gradient, lemma->demand, lemma->flow, run->residual);
    TS_TRY(lemma->oracle->query(lemma->oracle->context, run->residual, x, lemma->env->stop, error));
    /* A has no rows for free links, so a slope on one would pass unseen. */
    for (uint32_t node = 0; node < gradient->node_count; node++)
        x[node] = x[gradient->leader[node]];
    ts_vector_scale(x, lemma->oracle->alpha, gradient->node_count);
    return TS_OK;
}

static double cost_of(const ts_gradient *gradient, const double *flow) {
    double cost = 0;
    for (uint32_t link = 0; link < gradient->link_count; link++)
        cost += flow[link] == 0 ? 0 : fabs(flow[link]) * gradient->network->up[link];
    return cost;
}

/* Scales potentials to width 1, and returns their worth. */
static double tighten(const ts_gradient *gradient, const double *demand, double *potential) {
    double width = ts_gradient_width(gradient, potential);
    ts_vector_scale(potential, width > 0 ? 1 / width : 0, gradient->node_count);
    return ts_vector_dot(demand, potential, gradient->node_count);
}

/* Algorithm 1 with A = W⁻¹Bᵀ, b = -d / g, γ = 0 and width α. */
ts_code ts_lemma_guess(const ts_lemma *lemma, double guess, ts_mw_report *report) {
    const ts_mw_env *env = lemma->env;
    const ts_gradient *gradient = env->gradient;
    *report = (ts_mw_report){0};
    if (gradient->link_count == 0)
        return TS_OK;
    ts_mark mark = ts_arena_mark(env->scratch);
    double *b = TS_ZEROS(env->scratch, double, gradient->node_count);
    guessing run = {lemma, guess, TS_NEW(env->scratch, double, gradient->node_count)};
    if (env->scratch->failed)
        return TS_ERR_MEMORY;
    ts_vector_add(b, -1 / guess, lemma->demand, gradient->node_count);
    ts_mw_task task = {
        .a = {gradient->link_count, gradient->node_count, multiply, .context = &run},
        .b = b,
        .epsilon = lemma->epsilon,
        .width = lemma->oracle->alpha,
        .respond = respond,
        .context = &run,
        .stop = env->stop,
    };
    TS_TRY(ts_mw_feasible(&task, 0, lemma->potential, report, env->error));
    report->value = report->solved ? tighten(gradient, lemma->demand, lemma->potential)
                                   : cost_of(gradient, lemma->flow);
    ts_arena_release(env->scratch, mark);
    return TS_OK;
}

static ts_code reject(const ts_lemma *lemma) {
    return TS_FAIL(lemma->env->error, TS_ERR_REJECTED,
                   "the oracle's answers were worth less than its alpha of %g promises, or the "
                   "costs span too many decades for this tolerance",
                   lemma->oracle->alpha);
}

/* Closes in on OPT from the oracle's bound and the tree's, until the potentials are worth `lower`,
 * and the flow is that of a guess of at most (1 + ε) lower. */
static ts_code bisect(const ts_lemma *lemma, double *lower, ts_mw_bounds *bounds) {
    const ts_mw_env *env = lemma->env;
    const ts_gradient *gradient = env->gradient;
    ts_mark mark = ts_arena_mark(env->scratch);
    ts_lemma trial = *lemma;
    trial.flow = TS_ZEROS(env->scratch, double, gradient->link_count);
    double *weights = TS_ZEROS(env->scratch, double, gradient->link_count);
    guessing first = {&trial, 0, TS_NEW(env->scratch, double, gradient->node_count)};
    if (env->scratch->failed)
        return TS_ERR_MEMORY;
    bounds->rounds++;
    TS_TRY(respond(&first, weights, lemma->potential, env->error));
    *lower = tighten(gradient, lemma->demand, lemma->potential);
    memset(lemma->flow, 0, gradient->link_count * sizeof *lemma->flow);
    double upper = ts_mst_route(&gradient->tree, first.residual, lemma->flow);
    if (upper > 0 && !(*lower > 0))
        return reject(lemma);
    while (upper > 0 && upper > (1 + lemma->epsilon) * *lower) {
        double guess = sqrt(*lower) * sqrt(upper);
        ts_mw_report report;
        TS_TRY(ts_lemma_guess(&trial, guess, &report));
        bounds->rounds += report.rounds;
        bounds->guesses++;
        if (!report.solved) {
            upper = guess;
            memcpy(lemma->flow, trial.flow, gradient->link_count * sizeof *lemma->flow);
        } else if (report.value > *lower) {
            *lower = report.value;
        } else {
            return reject(lemma);
        }
    }
    ts_arena_release(env->scratch, mark);
    return TS_OK;
}

/* With δ = ε / 4 the first flow costs at most (1 + δ) lower and leaves δ (1 + δ) lower. The flows
 * of its residuals then bring the cost to (1 + 0.8 ε) lower at most, which leaves ε / 5. */
ts_code ts_lemma_search(const ts_lemma *lemma, double tolerance, ts_mw_bounds *bounds) {
    const ts_mw_env *env = lemma->env;
    const ts_gradient *gradient = env->gradient;
    double *residual = TS_NEW(env->arena, double, gradient->node_count);
    ts_lemma first = *lemma, again = *lemma;
    first.epsilon = lemma->epsilon / 4;
    again.epsilon = TS_RESIDUAL_ACCURACY;
    again.demand = residual;
    again.potential = TS_NEW(env->arena, double, gradient->node_count);
    again.flow = TS_NEW(env->arena, double, gradient->link_count);
    if (env->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(bisect(&first, &bounds->lower_bound, bounds));
    double allowed = fmin(tolerance, lemma->epsilon / 5) * bounds->lower_bound;
    for (;; bounds->reductions++) {
        ts_gradient_residual(gradient, lemma->demand, lemma->flow, residual);
        memcpy(again.potential, residual, gradient->node_count * sizeof *residual);
        bounds->residual_cost = ts_mst_route(&gradient->tree, again.potential, NULL);
        if (bounds->residual_cost <= allowed || bounds->lower_bound <= 0)
            break;
        if (bounds->reductions == TS_MOST_REDUCTIONS)
            return reject(lemma);
        double lower;
        TS_TRY(bisect(&again, &lower, bounds));
        ts_vector_add(lemma->flow, 1, again.flow, gradient->link_count);
    }
    bounds->cost = cost_of(gradient, lemma->flow);
    bool certified =
        bounds->cost + bounds->residual_cost <= (1 + lemma->epsilon) * bounds->lower_bound;
    return certified || bounds->cost == 0 ? TS_OK : reject(lemma);
}
