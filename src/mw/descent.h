/* Algorithm 3 with its step, its guess and its β chosen as it goes.
 *
 * A round is the paper's: weights p from the smooth maximum of x = β φ*, the flow g W⁻¹p, one call
 * of the oracle on its residual, and the answer added to x. What differs is three numbers:
 * - the step is searched on the smooth maximum, which the paper's proof bounds instead;
 * - the guess is g = <d, x> / <p, Ax>, at which the residual has nothing to say about x itself;
 * - β starts small, and grows whenever the residual is small beside the error of smoothing.
 * None of them needs α. Nodes go by rank. */
#ifndef TS_MW_DESCENT_H
#define TS_MW_DESCENT_H

#include "mw/choice.h"

typedef struct ts_iterate {
    double *x;               /* per node */
    double *slope, *weights; /* per link: Ax and p */
    double smooth_max;       /* ln Σ exp(±Ax) */
    double worth;            /* <d, x> */
    double choice_worth;     /* that of ts_choice_choose; 0 without one */
} ts_iterate;

typedef struct ts_descent {
    const ts_mw_env *env;
    const ts_oracle *oracle;
    ts_choice *choice; /* NULL, or the owner of `demand`, which then follows x */
    const double *demand;
    ts_iterate now, trial;
    double guess;
    double first_bound;        /* what the oracle alone proved of OPT */
    double reach;              /* the most that the next step may change a slope */
    double *flow, *change;     /* per link: this round's flow, and the slopes of its direction */
    double *residual, *answer; /* per node */
    /* The rounds' flows and demands, weighted by their steps, which cancels their zigzag. */
    double *flow_sum, *demand_sum, step_sum;
    bool exhausted; /* doubles cannot express a larger β: further rounds are of no use */
} ts_descent;

/* Plays the first round, once `env`, `oracle`, `choice` and `demand` are set and the rest is 0.
 * The arrays come from the environment's arena. */
ts_code ts_descent_start(ts_descent *descent);
ts_code ts_descent_round(ts_descent *descent);

/* Steps shrink as β grows, and rounding errors can drive it up too soon. If it is far beyond what
 * the certified `gap` calls for, this takes it back, which may end `exhausted` too. */
ts_code ts_descent_relax(ts_descent *descent, double gap);

/* Sets the means of the rounds since the last call: a flow, and the demand it nearly routes. */
void ts_descent_take_flow(ts_descent *descent, double *flow, double *demand);

#endif
