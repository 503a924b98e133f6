#include "solve/booster.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/sort.h"
#include "base/vector.h"
#include "solve/link_pass.h"
#include "solve/rounding.h"
#include <math.h>
#include <string.h>

enum {
    SHORTEST_RUN = 8, /* rounds between restarts */
};

/* Halpern's own weights have a pull of 1. This weaker one needs about a third fewer rounds. */
static const float anchor_pull = 0.2F;
/* Times the step that fits the electrical flow, which is spread more thinly than the optimum. */
static const float first_step = 2.5F;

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

/* The step moves part of the way, on a logarithmic scale, to where flows and slopes change alike.
 * Gauss-Seidel leaves more of the demand unrouted, and does better with a smaller one. */
static void restart(ts_booster *booster) {
    ts_movement moved = ts_link_pass(booster, TS_ARRIVE, 0);
    double balance = (booster->guess ? 0.15 : 0.7) * moved.flows / moved.slopes;
    double wish = balance > 0 && balance < INFINITY ? pow(balance, 0.2) : 1;
    if (!booster->rounds) {
        booster->step *= first_step;
        wish = 1;
    }
    float ratio = (float)(ts_min(ts_max(booster->step * wish, 1e-12), 1e6) / booster->step);
    ts_link_pass(booster, TS_REANCHOR, ratio);
    booster->step *= ratio;
    booster->since_restart = 0;
    for (uint32_t v = 0; booster->guess && v < booster->job->network->node_count; v++)
        booster->guess[v] = booster->guess_anchor[v] = booster->potential[v] * ratio;
}

static void step_on(ts_booster *booster) {
    float weight = (float)booster->since_restart / ((float)booster->since_restart + anchor_pull);
    ts_link_pass(booster, TS_ADVANCE, weight);
    float *restrict guess = booster->guess;
    const float *restrict anchor = booster->guess_anchor, *restrict potential = booster->potential;
    for (uint32_t v = 0, count = guess ? booster->job->network->node_count : 0; v < count; v++)
        guess[v] = anchor[v] + weight * (2 * potential[v] - guess[v] - anchor[v]);
}

ts_code ts_booster_run(ts_booster *booster, uint32_t rounds) {
    while (booster->rounds < rounds) {
        if (ts_stopped(booster->job->request->stop))
            return TS_ERR_STOPPED;
        unsigned mode = ts_flush_subnormals();
        if (!booster->rounds || (booster->since_restart >= SHORTEST_RUN &&
                                 4 * booster->since_restart >= booster->rounds))
            restart(booster);
        else
            step_on(booster);
        approximate(booster);
        ts_restore_subnormals(mode);
        booster->since_restart++;
        booster->rounds++;
        booster->job->stats.rounds++;
    }
    return TS_OK;
}

typedef struct current {
    double step;   /* the τ at which its slopes are about 1 */
    double length; /* Σ |flow| / c: its cost */
} current;

/* From z = 0 the approximator gives the electrical flow of the residual demand. */
static current run_electrical(ts_booster *booster) {
    const ts_network *network = booster->job->network;
    unsigned mode = ts_flush_subnormals();
    approximate(booster);
    double energy = 0, resistance = 0, length = 0;
    for (uint32_t link = 0; link < network->link_count; link++) {
        float drop =
            booster->potential[network->low[link]] - booster->potential[network->high[link]];
        energy += booster->conductance[link] * drop * drop;
        resistance += 1 / booster->conductance[link];
        length += fabsf(drop);
    }
    ts_restore_subnormals(mode);
    return (current){energy > 0 ? ts_max(sqrt(energy / resistance), 1e-12) : 1, length};
}

/* A link does best with a conductance of its flow over its drop in potential, divided by τ. With
 * slack, those are what the terminal leaves behind and the length of a haul. This returns the
 * conductance per amount, from the flow in which all terminals with slack leave the same share
 * behind. */
static double gauge_slack(ts_booster *booster) {
    const ts_job *job = booster->job;
    const ts_terminals *terminals = &job->terminals;
    double totals[3] = {0, 0, 0}, moved = 0;
    for (uint32_t t = 0; t < terminals->count; t++)
        totals[terminals->slack[t] + 1] += fabs((double)terminals->units[t]);
    const double staying[3] = {(double)terminals->unmet, 0, (double)terminals->unused};
    for (uint32_t t = 0; t < terminals->count; t++) {
        int kind = terminals->slack[t] + 1;
        double share = kind == 1 ? 1 : 1 - staying[kind] / totals[kind];
        moved += fabsf(booster->residual[terminals->node[t]] *= (float)share) / 2;
    }
    double left_behind = (staying[0] + staying[2]) / (totals[0] + totals[2]);
    current flow = run_electrical(booster);
    return flow.length > 0 ? 3 * left_behind * moved / (flow.step * flow.length) : 1;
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
    double per_amount = gauge_slack(booster);
    for (uint32_t link = roads; link < all; link++) {
        uint32_t node = job->whole.low[link];
        conductance[link] =
            (float)ts_min(ts_max(per_amount * fabsf(booster->demand[node]), 1e-9), 1e3);
        leak[node] = conductance[link];
        up[link] = ts_guide(view, job->whole.up[link]);
        down[link] = ts_guide(view, job->whole.down[link]);
    }
    booster->conductance = conductance;
    booster->cost_up = up;
    booster->cost_down = down;
    memcpy(booster->residual, booster->demand, job->whole.node_count * sizeof(float));
    return ts_sweep_build(job->arena, scratch, view->factored ? &view->pattern : NULL, job->network,
                          view->conductance, leak, job->request->stop, &booster->sweep);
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
                            .cost_down = view->guide_down,
                            .state = TS_ZEROS(scratch, float, links),
                            .anchor = TS_ZEROS(scratch, float, links),
                            .demand = TS_NEW(scratch, float, nodes),
                            .residual = TS_NEW(scratch, float, nodes),
                            .potential = TS_ZEROS(scratch, float, nodes),
                            .buffer = TS_NEW(scratch, float, view->sweep.longest)};
    if (!booster->sweep.exact) {
        booster->guess = TS_ZEROS(scratch, float, nodes);
        booster->guess_anchor = TS_NEW(scratch, float, nodes);
    }
    if (scratch->failed)
        return TS_ERR_MEMORY;
    for (size_t v = 0; v < nodes; v++)
        booster->residual[v] = booster->demand[v] =
            (float)job->units[v] * (float)(1 / booster->amount);
    if (job->terminals.slack)
        TS_TRY(admit_slack(booster));
    booster->step = (float)run_electrical(booster).step;
    return TS_OK;
}

ts_code ts_booster_round_off(const ts_booster *booster, ts_tree *tree) {
    const ts_job *job = booster->job;
    ts_mark mark = ts_arena_mark(job->scratch);
    int64_t *flow = TS_NEW(job->scratch, int64_t, job->whole.link_count);
    uint64_t *order = TS_NEW(job->scratch, uint64_t, job->whole.link_count);
    if (job->scratch->failed)
        return TS_ERR_MEMORY;
    bool exact = booster->sweep.exact;
    for (uint32_t link = 0; link < job->whole.link_count; link++) {
        float conductance = booster->conductance[link], scale = booster->step * conductance;
        float up = booster->cost_up[link], down = booster->cost_down[link];
        float drop =
            booster->potential[job->whole.low[link]] - booster->potential[job->whole.high[link]];
        float slope = ts_slope_part(booster->state[link], scale, up, down);
        float target = booster->state[link] + conductance * drop - slope;
        /* Without a factor no flow meets the demand, and the sparse one is quicker to round. */
        float carried = target - (exact ? slope : ts_slope_part(target, scale, up, down));
        order[link] = ts_keyed(ts_merit_key(fabsf(target)), link);
        flow[link] = ts_flow_units(carried * booster->amount);
    }
    ts_rounding input = {&job->whole,       job->units, flow, order, 2 * job->view->costs.total + 1,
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
