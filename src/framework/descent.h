/* Algorithm 3 with its step, its guess and its β chosen as it goes.
 *
 * A round is the paper's: weights p from the smooth maximum of x = β φ*, the flow g W⁻¹p, one call
 * of the oracle on its residual, and the answer added to x. What differs is three numbers:
 * - the step is searched on the smooth maximum, which the paper's proof bounds instead;
 * - the guess is g = <d, x> / <p, Ax>, at which the residual has nothing to say about x itself;
 * - β starts small, and grows whenever the residual is small beside the error of smoothing.
 * None of them needs α. Nodes go by rank. */
#ifndef TS_FRAMEWORK_DESCENT_H
#define TS_FRAMEWORK_DESCENT_H

#include "framework/site.h"

typedef struct ts_descent {
    const ts_site *site;
    const ts_oracle *oracle;
    const double *demand;
    double *x, *slope, *weights; /* x per node; Ax and p per link */
    double worth, smooth_max;    /* <d, x> and ln Σ exp(±Ax) */
    double *flow;                /* this round's, per link */
    double *flow_sum,
        step_sum;              /* the rounds' flows weighted by their steps, which cancels zigzag */
    double reach;              /* the most that the next step may change a slope */
    double *residual, *answer; /* per node */
    double *change, *next_slope, *next_weights; /* per link */
    bool exhausted; /* doubles cannot express a larger β: further rounds are of no use */
} ts_descent;

/* Plays the first round. The arrays come from the site's arena. */
ts_code ts_descent_start(const ts_site *site, const ts_oracle *oracle, const double *demand,
                         ts_descent *descent);
ts_code ts_descent_round(ts_descent *descent);

/* Sets `flow` to the mean of the rounds' flows since the last call. It is not quite feasible. */
void ts_descent_take_flow(ts_descent *descent, double *flow);

#endif
