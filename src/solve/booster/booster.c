#include "solve/booster/booster.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/simd.h"
#include "base/sort.h"
#include "solve/booster/limited.h"
#include "solve/simplex/rounding.h"
#include "solve/tuning.h"
#include <math.h>
#include <string.h>

/* The step moves part of the way, on a logarithmic scale, to where flows and slopes change alike.
 */
static void restart(ts_booster *booster) {
    ts_movement moved = ts_link_pass(booster, TS_ARRIVE, 0);
    bool limited = booster->capacity_up && !booster->guess;
    double aim = booster->guess ? TS_STEP_BALANCE_GAUSS_SEIDEL
                 : limited      ? TS_STEP_BALANCE_LIMITED
                                : TS_STEP_BALANCE;
    double balance = aim * moved.flows / moved.slopes;
    double wish = balance > 0 && balance < INFINITY ? pow(balance, TS_STEP_DAMPING) : 1;
    if (!booster->rounds) {
        booster->step *= limited ? TS_FIRST_STEP_LIMITED : TS_FIRST_STEP;
        wish = 1;
    }
    float ratio =
        (float)(ts_min(ts_max(booster->step * wish, TS_LEAST_STEP), TS_MOST_STEP) / booster->step);
    bool settled = booster->rounds && ratio < TS_SETTLED_STEP && ratio * TS_SETTLED_STEP > 1;
    booster->changes = settled ? moved.changes / booster->since_restart : INFINITY;
    ts_link_pass(booster, TS_REANCHOR, ratio);
    booster->step *= ratio;
    booster->since_restart = 0;
    for (uint32_t v = 0; booster->guess && v < booster->covered->node_count; v++)
        booster->guess[v] = booster->guess_anchor[v] = booster->potential[v] * ratio;
}

static void halpern_step(ts_booster *booster) {
    float weight = (float)booster->since_restart / ((float)booster->since_restart + TS_ANCHOR_PULL);
    ts_link_pass(booster, TS_ADVANCE, weight);
    float *restrict guess = booster->guess;
    const float *restrict anchor = booster->guess_anchor, *restrict potential = booster->potential;
    for (uint32_t v = 0, count = guess ? booster->covered->node_count : 0; v < count; v++)
        guess[v] = anchor[v] + weight * (2 * potential[v] - guess[v] - anchor[v]);
}

ts_code ts_booster_run(ts_booster *booster, uint32_t rounds) {
    while (booster->rounds < rounds) {
        if (ts_stopped(booster->problem->stop))
            return TS_ERR_STOPPED;
        unsigned mode = ts_flush_subnormals();
        if (!booster->rounds || (booster->since_restart >= TS_SHORTEST_RUN &&
                                 TS_RUN_DIVISOR * booster->since_restart >= booster->rounds))
            restart(booster);
        else
            halpern_step(booster);
        ts_approximate(booster);
        ts_restore_subnormals(mode);
        booster->since_restart++;
        booster->rounds++;
    }
    return TS_OK;
}

static void list_flows(const ts_booster *booster, int64_t *flow, uint64_t *order) {
    bool exact = booster->approximator.exact;
    for (uint32_t link = 0; link < booster->problem->network.link_count; link++) {
        float conductance = booster->conductance[link], scale = booster->step * conductance;
        float up = booster->cost_up[link], down = booster->cost_down[link];
        float drop =
            booster->potential[booster->low[link]] - booster->potential[booster->high[link]];
        float slope = ts_slope_part(booster->state[link], scale, up, down);
        float target = booster->state[link] + conductance * drop - slope;
        /* Without a factor no flow meets the demand, and the sparse one is quicker to round. */
        float carried = target - (exact ? slope : ts_slope_part(target, scale, up, down));
        float inside = ts_maxf(target - scale * up, -target - scale * down);
        order[link] = ts_keyed(
            booster->local ? ts_signed_merit_key(inside) : ts_merit_key(fabsf(target)), link);
        flow[link] = ts_flow_units(carried * TS_BOOSTER_UNIT);
    }
}

ts_code ts_booster_round_off(const ts_booster *booster, ts_tree *tree) {
    const ts_problem *problem = booster->problem;
    ts_mark mark = ts_arena_mark(problem->scratch);
    int64_t *flow = TS_NEW(problem->scratch, int64_t, problem->network.link_count);
    uint64_t *order = TS_NEW(problem->scratch, uint64_t, problem->network.link_count);
    if (problem->scratch->failed)
        return TS_ERR_MEMORY;
    (problem->limits ? ts_list_limited_flows : list_flows)(booster, flow, order);
    ts_rounding input = {
        &problem->network, problem->units, flow, order, ts_problem_closed_cost(problem),
        problem->stop};
    TS_TRY(ts_round(problem->scratch, &input, tree));
    ts_arena_release(problem->scratch, mark);
    return TS_OK;
}

void ts_booster_potentials(const ts_booster *booster, double *potential) {
    double scale = booster->cost_unit / booster->step;
    for (uint32_t v = 0; v < booster->problem->network.node_count; v++)
        potential[v] = booster->potential[v] * scale;
}
