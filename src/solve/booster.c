#include "solve/booster.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/sort.h"
#include "base/vector.h"
#include "solve/rounding.h"
#include <math.h>
#include <string.h>
#include "base/tune.h"

enum { CHUNK = 256 }; /* links that go through gathering, arithmetic and scattering together */

/* Of a link with slack, beside that of a link of the usual cost. */
#define slack_conductance ((float)TUNE(SLACK,0.2))

/* The part of a state that the link's costs can account for; the rest is flow. */
TS_KERNEL float slope_part(float state, float scale, float cost_up, float cost_down) {
    return ts_minf(ts_maxf(state, -scale * cost_down), scale * cost_up);
}

TS_KERNEL void gather(const ts_booster *booster, size_t first, size_t count, float *drop) {
    const uint32_t *low = booster->job->whole.low + first, *high = booster->job->whole.high + first;
    const float *potential = booster->potential;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        drop[i] = potential[low[i]] - potential[high[i]];
}

TS_KERNEL void scatter(const ts_booster *booster, size_t first, size_t count, const float *flow) {
    const uint32_t *low = booster->job->whole.low + first, *high = booster->job->whole.high + first;
    float *residual = booster->residual;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        residual[low[i]] -= flow[i];
        residual[high[i]] += flow[i];
    }
}

/* Turns potential drops into the next round's reflected flows, and adds up (T - z)² / c. */
TS_KERNEL void advance(const ts_booster *booster, size_t first, size_t count, float weight,
                       float *restrict exchange, float *restrict squares) {
    const float *restrict conductance = booster->conductance + first;
    const float *restrict up = booster->cost_up + first, *restrict down = booster->cost_down + first;
    const float *restrict anchor = booster->anchor + first;
    float *restrict state = booster->state + first, *restrict target = booster->target + first;
    float step = booster->step;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        float scale = step * conductance[i];
        float move = conductance[i] * exchange[i] - slope_part(state[i], scale, up[i], down[i]);
        target[i] = state[i] + move;
        squares[i] += move * move / conductance[i];
        state[i] = anchor[i] + weight * (target[i] + move - anchor[i]);
        exchange[i] = state[i] - 2 * slope_part(state[i], scale, up[i], down[i]);
    }
}

/* Splits T and the anchor into flow and slope, and adds up how far each part has moved. */
TS_KERNEL void measure(const ts_booster *booster, size_t first, size_t count,
                       float *restrict flows, float *restrict slopes) {
    const float *restrict conductance = booster->conductance + first;
    const float *restrict up = booster->cost_up + first, *restrict down = booster->cost_down + first;
    const float *restrict anchor = booster->anchor + first, *restrict target = booster->target + first;
    float step = booster->step;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        float scale = step * conductance[i], resistance = 1 / conductance[i];
        float slope = slope_part(target[i], scale, up[i], down[i]) -
                      slope_part(anchor[i], scale, up[i], down[i]);
        float flow = target[i] - anchor[i] - slope;
        flows[i] += flow * flow * resistance;
        slopes[i] += slope * slope * resistance;
    }
}

/* Anchors at T, with its slope carried over to a step `ratio` times as large. */
TS_KERNEL void reanchor(const ts_booster *booster, size_t first, size_t count, float ratio,
                        float *restrict reflected) {
    const float *restrict conductance = booster->conductance + first;
    const float *restrict up = booster->cost_up + first, *restrict down = booster->cost_down + first;
    const float *restrict target = booster->target + first;
    float *restrict state = booster->state + first, *restrict anchor = booster->anchor + first;
    float step = booster->step;
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        float slope = slope_part(target[i], step * conductance[i], up[i], down[i]);
        float flow = target[i] - slope;
        state[i] = anchor[i] = flow + ratio * slope;
        reflected[i] = flow - ratio * slope;
    }
}

typedef enum pass { ADVANCE, MEASURE, REANCHOR } pass;

TS_KERNEL void over_links(const ts_booster *booster, pass kind, float parameter, double sums[2]) {
    float exchange[CHUNK], partial[2][CHUNK] = {{0}};
    size_t link_count = booster->job->whole.link_count;
    if (kind != MEASURE)
        memcpy(booster->residual, booster->demand, booster->job->whole.node_count * sizeof(float));
    for (size_t first = 0; first < link_count; first += CHUNK) {
        size_t count = link_count - first < CHUNK ? link_count - first : CHUNK;
        if (kind == MEASURE) {
            measure(booster, first, count, partial[0], partial[1]);
            continue;
        }
        if (kind == ADVANCE) {
            gather(booster, first, count, exchange);
            advance(booster, first, count, parameter, exchange, partial[0]);
        } else {
            reanchor(booster, first, count, parameter, exchange);
        }
        scatter(booster, first, count, exchange);
    }
    sums[0] = sums[1] = 0;
    for (size_t i = 0; i < CHUNK && i < link_count; i++) {
        sums[0] += partial[0][i];
        sums[1] += partial[1][i];
    }
}

TS_AVX2 void over_links_avx2(const ts_booster *booster, pass kind, float parameter, double sums[2]) {
    over_links(booster, kind, parameter, sums);
}

static void run_pass(const ts_booster *booster, pass kind, float parameter, double sums[2]) {
    if (booster->job->view->avx2)
        over_links_avx2(booster, kind, parameter, sums);
    else
        over_links(booster, kind, parameter, sums);
}

/* The round's one call of the approximator: potentials for the residual demand. */
static void approximate(ts_booster *booster) {
    uint32_t count = booster->job->network->node_count;
    if (booster->guess) {
        memcpy(booster->potential, booster->guess, count * sizeof(float));
        ts_sweep_relax(&booster->sweep, booster->residual, booster->potential);
    } else {
        float *solved = booster->residual;
        ts_sweep_solve(&booster->sweep, booster->job->view->avx2, solved, booster->buffer);
        booster->residual = booster->potential;
        booster->potential = solved;
    }
    /* The nodes that take the slack are the ground. */
    booster->potential[count] = booster->potential[count + 1] = 0;
}

static void restart(ts_booster *booster, float ratio) {
    double unused[2];
    run_pass(booster, REANCHOR, ratio, unused);
    booster->step *= ratio;
    booster->since_restart = 0;
    for (uint32_t v = 0; v < booster->job->network->node_count; v++)
        booster->potential[v] *= ratio;
    if (booster->guess) {
        size_t bytes = booster->job->network->node_count * sizeof(float);
        memcpy(booster->guess, booster->potential, bytes);
        memcpy(booster->guess_anchor, booster->potential, bytes);
    }
}

/* The step moves half way, on a logarithmic scale, to where flows and slopes change equally. */
static void rebalance(ts_booster *booster) {
    double moved[2];
    run_pass(booster, MEASURE, 0, moved);
    double ratio = moved[0] > 0 && moved[1] > 0 ? pow(moved[0] / moved[1]*TUNE(BAL,1), TUNE(POW,0.25)) : 1;
    double step = ts_min(ts_max(booster->step * ratio, 1e-12), 1e6);
    restart(booster, (float)(step / booster->step));
}

static bool restart_due(ts_booster *booster, double distance) {
    bool rising = distance > booster->distance;
    booster->distance = distance;
    if (booster->since_restart == 1) {
        booster->first_distance = distance;
        return false;
    }
    return distance < 0.2 * booster->first_distance ||
           (rising && distance < 0.8 * booster->first_distance) ||
           (booster->since_restart >= TUNE(MINK,5) && booster->since_restart >= booster->rounds * TUNE(FRAC,0.25));
}

static void run_round(ts_booster *booster) {
    booster->rounds++;
    booster->since_restart++;
    float weight = (float)booster->since_restart / (float)(booster->since_restart + TUNE(HAL,1));
    double squares[2];
    TIC(sweep);
    approximate(booster);
    TOC(sweep);
    TIC(links);
    run_pass(booster, ADVANCE, weight, squares);
    for (uint32_t v = 0; booster->guess && v < booster->job->network->node_count; v++)
        booster->guess[v] =
            booster->guess_anchor[v] +
            weight * (2 * booster->potential[v] - booster->guess[v] - booster->guess_anchor[v]);
    TOC(links);
    booster->restart_due = restart_due(booster, sqrt(squares[0]));
}

ts_code ts_booster_run(ts_booster *booster, uint32_t rounds) {
    while (booster->rounds < rounds) {
        if (ts_stopped(booster->job->request->stop))
            return TS_ERR_STOPPED;
        unsigned mode = ts_flush_subnormals();
        if (booster->restart_due)
            rebalance(booster);
        run_round(booster);
        ts_restore_subnormals(mode);
        booster->job->stats.rounds = booster->rounds;
    }
    return TS_OK;
}

/* Links with slack lead to ground, which changes the Laplacian. No flow may pass between regions,
 * since their slack would be interchangeable. */
static ts_code admit_slack(ts_booster *booster) {
    const ts_job *job = booster->job;
    const ts_index *view = job->view;
    ts_arena *scratch = job->scratch;
    uint32_t roads = job->network->link_count, all = job->whole.link_count;
    float *conductance = ts_arena_copy(scratch, view->guide_conductance, roads, all, sizeof(float));
    float *up = ts_arena_copy(scratch, view->guide_up, roads, all, sizeof(float));
    float *down = ts_arena_copy(scratch, view->guide_down, roads, all, sizeof(float));
    double *leak = TS_ZEROS(scratch, double, job->network->node_count);
    if (scratch->failed)
        return TS_ERR_MEMORY;
    for (uint32_t link = 0; view->strong.network.node_count > 1 && link < roads; link++)
        if (job->terminals.region[view->strong.component[job->whole.low[link]]] !=
            job->terminals.region[view->strong.component[job->whole.high[link]]])
            up[link] = down[link] = TS_DEAREST_GUIDE;
    for (uint32_t link = roads; link < all; link++) {
        leak[job->whole.low[link]] = conductance[link] = slack_conductance;
        up[link] = ts_guide(view, job->whole.up[link]);
        down[link] = ts_guide(view, job->whole.down[link]);
    }
    booster->conductance = conductance;
    booster->cost_up = up;
    booster->cost_down = down;
    return ts_sweep_build(job->arena, scratch, view->factored ? &view->pattern : NULL, job->network,
                          view->conductance, leak, job->request->stop, &booster->sweep);
}

static void start_electrical(ts_booster *booster) {
    const ts_network *whole = &booster->job->whole;
    memcpy(booster->residual, booster->demand, whole->node_count * sizeof(float));
    approximate(booster);
    gather(booster, 0, whole->link_count, booster->target);
    double energy = 0, resistance = 0;
    for (uint32_t link = 0; link < whole->link_count; link++) {
        float drop = booster->target[link];
        booster->target[link] = booster->conductance[link] * drop;
        energy += booster->target[link] * drop;
        resistance += 1 / booster->conductance[link];
    }
    booster->step = energy > 0 ? (float)(TUNE(STEP,1)*sqrt(energy / resistance)) : 1;
    restart(booster, 1);
}

ts_code ts_booster_start(ts_job *job, ts_booster *booster) {
    const ts_index *view = job->view;
    ts_arena *scratch = job->scratch;
    size_t nodes = (size_t)job->network->node_count + 2, links = job->whole.link_count;
    *booster = (ts_booster){.job = job,
                            .sweep = view->sweep,
                            .amount = 0x1p50,
                            .conductance = view->guide_conductance,
                            .cost_up = view->guide_up,
                            .cost_down = view->guide_down};
    if (job->terminals.slack)
        TS_TRY(admit_slack(booster));
    booster->state = TS_NEW(scratch, float, links);
    booster->anchor = TS_NEW(scratch, float, links);
    booster->target = TS_NEW(scratch, float, links);
    booster->demand = TS_NEW(scratch, float, nodes);
    booster->residual = TS_ZEROS(scratch, float, nodes);
    booster->potential = TS_ZEROS(scratch, float, nodes);
    booster->buffer = TS_NEW(scratch, float, booster->sweep.longest);
    if (!booster->sweep.exact) {
        booster->guess = TS_ZEROS(scratch, float, nodes);
        booster->guess_anchor = TS_NEW(scratch, float, nodes);
    }
    if (scratch->failed)
        return TS_ERR_MEMORY;
    for (size_t v = 0; v < nodes; v++)
        booster->demand[v] = (float)job->units[v] * (float)(1 / booster->amount);
    unsigned mode = ts_flush_subnormals();
    start_electrical(booster);
    ts_restore_subnormals(mode);
    return TS_OK;
}

ts_code ts_booster_round_off(const ts_booster *booster, ts_tree *tree) {
    const ts_job *job = booster->job;
    ts_mark mark = ts_arena_mark(job->scratch);
    int64_t *flow = TS_NEW(job->scratch, int64_t, job->whole.link_count);
    uint64_t *order = TS_NEW(job->scratch, uint64_t, job->whole.link_count);
    if (job->scratch->failed)
        return TS_ERR_MEMORY;
    float keep = (float)TUNE(KEEP,1);
    for (uint32_t link = 0; link < job->whole.link_count; link++) {
        float target = booster->target[link], scale = booster->step * booster->conductance[link];
        float up = booster->cost_up[link], down = booster->cost_down[link];
        float slope = slope_part(target, scale, up, down), carried = target - slope;
        /* Links with flow come first, then those whose slope is nearest to their cost. */
        float tightness = fabsf(slope) / (scale * (target < 0 ? down : up) + 1e-30F);
        order[link] = ts_keyed(ts_merit_key(ts_minf(tightness, 1) + fabsf(carried) / booster->step), link);
        flow[link] = ts_flow_units(keep*carried * booster->amount);
    }
    ts_rounding input = {&job->whole, job->units, flow, order, 2 * job->view->costs.total + 1,
                         job->request->stop};
    TS_TRY(ts_round(job->scratch, &input, tree));
    ts_arena_release(job->scratch, mark);
    return TS_OK;
}

ts_code ts_booster_offer_potentials(const ts_booster *booster) {
    ts_job *job = booster->job;
    ts_mark mark = ts_arena_mark(job->scratch);
    double *potential = TS_NEW(job->scratch, double, job->terminals.count);
    if (!potential)
        return TS_ERR_MEMORY;
    double scale = job->view->usual_cost / booster->step;
    for (uint32_t t = 0; t < job->terminals.count; t++)
        potential[t] = booster->potential[job->terminals.node[t]] * scale;
    TS_TRY(ts_job_offer_estimate(job, potential));
    ts_arena_release(job->scratch, mark);
    return TS_OK;
}
