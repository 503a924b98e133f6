/* The booster: restarted Halpern splitting between cheap flows and flows that meet the demand, with
 * one call of the approximator per round. It works in single precision and only ever suggests;
 * the bounds come from the job. docs/solver.md has the formulas. */
#ifndef TS_SOLVE_BOOSTER_H
#define TS_SOLVE_BOOSTER_H

#include "solve/job.h"

typedef struct ts_booster {
    ts_job *job;
    ts_sweep sweep;
    double amount; /* the job's units in a flow of 1 */
    /* Per link of the job's whole network. */
    const float *conductance, *cost_up, *cost_down;
    float *state, *anchor; /* z and z0: a flow plus τ·c times a slope */
    /* Per node. */
    float *demand, *residual;
    float *potential;            /* times τ */
    float *guess, *guess_anchor; /* where Gauss-Seidel starts; NULL with a factor */
    float *buffer;
    float step; /* τ */
    uint32_t rounds, since_restart;
} ts_booster;

/* Starts from the electrical flow. Memory comes from the job's scratch arena, for as long as the
 * booster lives. These fail with TS_ERR_MEMORY or TS_ERR_STOPPED. */
ts_code ts_booster_start(ts_job *job, ts_booster *booster);
/* Goes on until `rounds` have run in all. */
ts_code ts_booster_run(ts_booster *booster, uint32_t rounds);
/* Rounds the current flow to a forest of the whole network. */
ts_code ts_booster_round_off(const ts_booster *booster, ts_tree *tree);
ts_code ts_booster_offer_potentials(const ts_booster *booster);

#endif
