#include "framework/lemma.h"

#include "framework/metric.h"
#include "framework/vector.h"
#include <math.h>
#include <string.h>

/* Residuals need only this accuracy: each is then at most 5/16 of the last, and all their flows
 * together cost under twice the first residual's optimum. */
static const double residual_accuracy = 0.25;

enum {
    /* (5/16)^64 is far below the least tolerance, even divided by the number of nodes. */
    MAX_REDUCTIONS = 64
};

typedef struct guessing {
    const ts_lemma *lemma;
    double guess;
    double *residual;
} guessing;

static void multiply(void *context, const double *potential, double *slope) {
    ts_metric_slopes(((const guessing *)context)->lemma->site->metric, potential, slope);
}

/* Steps (d) to (f): the weights are a flow of cost g, and the oracle prices what it leaves. */
static ts_code respond(void *context, const double *weights, double *x, ts_error *error) {
    const guessing *run = context;
    const ts_lemma *lemma = run->lemma;
    const ts_metric *metric = lemma->site->metric;
    ts_metric_flow(metric, run->guess, weights, lemma->flow);
    ts_metric_residual(metric, lemma->demand, lemma->flow, run->residual);
    TS_TRY(
        lemma->oracle->query(lemma->oracle->context, run->residual, x, lemma->site->stop, error));
    /* A has no rows for free links, so a slope on one would pass unseen. */
    for (uint32_t node = 0; node < metric->node_count; node++)
        x[node] = x[metric->leader[node]];
    ts_vector_scale(x, lemma->oracle->alpha, metric->node_count);
    return TS_OK;
}

static double cost_of(const ts_metric *metric, const double *flow) {
    double cost = 0;
    for (uint32_t link = 0; link < metric->link_count; link++)
        cost += flow[link] == 0 ? 0 : fabs(flow[link]) * metric->network->up[link];
    return cost;
}

/* Scales potentials to width 1, and returns their worth. */
static double tighten(const ts_metric *metric, const double *demand, double *potential) {
    double width = ts_metric_width(metric, potential);
    ts_vector_scale(potential, width > 0 ? 1 / width : 0, metric->node_count);
    return ts_vector_dot(demand, potential, metric->node_count);
}

/* Algorithm 1 with A = W⁻¹Bᵀ, b = -d / g, γ = 0 and width α. */
ts_code ts_lemma_guess(const ts_lemma *lemma, double guess, ts_mw_report *report) {
    const ts_site *site = lemma->site;
    const ts_metric *metric = site->metric;
    *report = (ts_mw_report){0};
    if (metric->link_count == 0)
        return TS_OK;
    ts_mark mark = ts_arena_mark(site->scratch);
    double *b = TS_ZEROS(site->scratch, double, metric->node_count);
    guessing run = {lemma, guess, TS_NEW(site->scratch, double, metric->node_count)};
    if (site->scratch->failed)
        return TS_ERR_MEMORY;
    ts_vector_add(b, -1 / guess, lemma->demand, metric->node_count);
    ts_mw_task task = {
        .a = {metric->link_count, metric->node_count, multiply, .context = &run},
        .b = b,
        .epsilon = lemma->epsilon,
        .width = lemma->oracle->alpha,
        .respond = respond,
        .context = &run,
        .stop = site->stop,
    };
    TS_TRY(ts_mw_feasible(&task, 0, lemma->potential, report, site->error));
    report->value = report->solved ? tighten(metric, lemma->demand, lemma->potential)
                                   : cost_of(metric, lemma->flow);
    ts_arena_release(site->scratch, mark);
    return TS_OK;
}

static ts_code reject(const ts_lemma *lemma) {
    return TS_FAIL(lemma->site->error, TS_ERR_REJECTED,
                   "the oracle's answers were worth less than its alpha of %g promises, or the "
                   "costs span too many decades for this tolerance",
                   lemma->oracle->alpha);
}

/* Closes in on OPT from the oracle's bound and the tree's, until the potentials are worth `lower`,
 * and the flow is that of a guess of at most (1 + ε) lower. */
static ts_code bisect(const ts_lemma *lemma, double *lower, ts_mw_bounds *bounds) {
    const ts_site *site = lemma->site;
    const ts_metric *metric = site->metric;
    ts_mark mark = ts_arena_mark(site->scratch);
    ts_lemma trial = *lemma;
    trial.flow = TS_ZEROS(site->scratch, double, metric->link_count);
    double *weights = TS_ZEROS(site->scratch, double, metric->link_count);
    guessing first = {&trial, 0, TS_NEW(site->scratch, double, metric->node_count)};
    if (site->scratch->failed)
        return TS_ERR_MEMORY;
    bounds->rounds++;
    TS_TRY(respond(&first, weights, lemma->potential, site->error));
    *lower = tighten(metric, lemma->demand, lemma->potential);
    memset(lemma->flow, 0, metric->link_count * sizeof *lemma->flow);
    double upper = ts_mst_route(&metric->tree, first.residual, lemma->flow);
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
            memcpy(lemma->flow, trial.flow, metric->link_count * sizeof *lemma->flow);
        } else if (report.value > *lower) {
            *lower = report.value;
        } else {
            return reject(lemma);
        }
    }
    ts_arena_release(site->scratch, mark);
    return TS_OK;
}

/* With δ = ε / 4 the first flow costs at most (1 + δ) lower and leaves δ (1 + δ) lower. The flows
 * of its residuals then bring the cost to (1 + 0.8 ε) lower at most, which leaves ε / 5. */
ts_code ts_lemma_search(const ts_lemma *lemma, double tolerance, ts_mw_bounds *bounds) {
    const ts_site *site = lemma->site;
    const ts_metric *metric = site->metric;
    double *residual = TS_NEW(site->arena, double, metric->node_count);
    ts_lemma first = *lemma, again = *lemma;
    first.epsilon = lemma->epsilon / 4;
    again.epsilon = residual_accuracy;
    again.demand = residual;
    again.potential = TS_NEW(site->arena, double, metric->node_count);
    again.flow = TS_NEW(site->arena, double, metric->link_count);
    if (site->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(bisect(&first, &bounds->lower_bound, bounds));
    double allowed = fmin(tolerance, lemma->epsilon / 5) * bounds->lower_bound;
    for (;; bounds->reductions++) {
        ts_metric_residual(metric, lemma->demand, lemma->flow, residual);
        memcpy(again.potential, residual, metric->node_count * sizeof *residual);
        bounds->residual_cost = ts_mst_route(&metric->tree, again.potential, NULL);
        if (bounds->residual_cost <= allowed || bounds->lower_bound <= 0)
            break;
        if (bounds->reductions == MAX_REDUCTIONS)
            return reject(lemma);
        double lower;
        TS_TRY(bisect(&again, &lower, bounds));
        ts_vector_add(lemma->flow, 1, again.flow, metric->link_count);
    }
    bounds->cost = cost_of(metric, lemma->flow);
    bool certified =
        bounds->cost + bounds->residual_cost <= (1 + lemma->epsilon) * bounds->lower_bound;
    return certified || bounds->cost == 0 ? TS_OK : reject(lemma);
}
