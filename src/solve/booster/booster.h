/* The booster: restarted Halpern splitting between cheap flows and flows that meet the demand, with
 * one call of the approximator per round. It works in single precision and only ever suggests;
 * the bounds come from the certificate. docs/solver.md has the formulas. */
#ifndef TS_SOLVE_BOOSTER_BOOSTER_H
#define TS_SOLVE_BOOSTER_BOOSTER_H

#include "solve/booster/link_pass.h"
#include "solve/simplex/tree.h"

/* Starts from the electrical flow. Memory comes from the problem's scratch arena, for as long as
 * the booster lives. These fail with TS_ERR_MEMORY or TS_ERR_STOPPED. */
ts_code ts_booster_start(const ts_problem *problem, ts_booster *booster);
/* Goes on until `rounds` have run in all. */
ts_code ts_booster_run(ts_booster *booster, uint32_t rounds);
/* Rounds the current flow to a forest of the expanded problem. */
ts_code ts_booster_round_off(const ts_booster *booster, ts_tree *tree);
/* The current potentials, one per node, which need not be feasible. */
void ts_booster_potentials(const ts_booster *booster, double *potential);

#endif
