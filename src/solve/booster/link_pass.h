/* The booster's state, and the two halves of a round. The work on every link is laid out for vector
 * instructions. */
#ifndef TS_SOLVE_BOOSTER_LINK_PASS_H
#define TS_SOLVE_BOOSTER_LINK_PASS_H

#include "base/numbers.h"
#include "solve/problem.h"

typedef struct ts_booster {
    const ts_problem *problem;
    ts_approximator approximator;
    const ts_network
        *covered; /* its nodes and links, which come first; other nodes are the ground */
    double cost_unit;
    /* Per link of the expanded problem. */
    const uint32_t *low, *high;
    const float *conductance, *cost_up, *cost_down;
    const float *capacity_up, *capacity_down; /* NULL without limits */
    float *state, *anchor;                    /* z and z0: a flow plus τ·c times a slope */
    /* Per node. */
    float *demand, *residual;
    float *potential;            /* times τ */
    float *guess, *guess_anchor; /* where Gauss-Seidel starts; NULL with a factor */
    float *buffer;
    bool local; /* flows are short and one-way, and Gauss-Seidel has taken the factor's place */
    float step; /* τ */
    uint32_t rounds, since_restart;
    /* With limits: the links per round of the last run that became empty or full, or ceased to be.
     * INFINITY until the step has settled. */
    double changes;
} ts_booster;

typedef enum ts_pass {
    TS_ADVANCE,  /* Halpern's step with the given weight; sets the residual demand */
    TS_ARRIVE,   /* the plain step to T; measures the movement since the anchor */
    TS_REANCHOR, /* anchors here, for a τ that is the given ratio times as large; sets the residual
                  */
} ts_pass;

/* Σ Δ² / c of the two parts of the state. */
typedef struct ts_movement {
    double flows, slopes;
    double changes; /* with limits: of the links' states */
} ts_movement;

ts_movement ts_link_pass(const ts_booster *booster, ts_pass kind, float parameter);
/* The round's one call of the approximator: potentials for the residual demand. */
void ts_approximate(ts_booster *booster);

/* The part of a state that the link's costs can account for; the rest is flow. */
static inline float ts_slope_part(float state, float scale, float cost_up, float cost_down) {
    return ts_minf(ts_maxf(state, -scale * cost_down), scale * cost_up);
}

/* The same where the flow has capacities: what is over them counts as slope too. */
static inline float ts_limited_slope_part(float state, float slope, float capacity_up,
                                          float capacity_down) {
    return state - ts_minf(ts_maxf(state - slope, -capacity_down), capacity_up);
}

#endif
