/* The flow on a problem's added links, which are one-way and so have no row in the paper's matrix.
 *
 * A terminal with such a link is a chooser: it moves some share of its amount, and together the
 * choosers of a component match its other side. Given potentials x, the worth of the hardest such
 * choice is a lower bound. This is that choice made smooth, as the smooth maximum is for the links:
 * a chooser moves the share 1 / (1 + exp((±x - level) / temperature)). Nodes go by rank. */
#ifndef TS_MW_CHOICE_H
#define TS_MW_CHOICE_H

#include "mw/env.h"
#include "solve/problem.h"

typedef struct ts_choice {
    const ts_mw_env *env;
    const double *offered; /* per node: the request's net amount */
    double *demand;        /* per node: what moves, which is balanced in each component */
    double moved;          /* in all components together */
    double temperature;
    struct ts_group *groups; /* one per unbalanced component */
    uint32_t group_count;
    uint32_t *group_of;   /* per root of the gradient's tree; TS_NONE if balanced */
    uint32_t *choosers;   /* group by group */
    double *leak, *shift; /* scratch, per node */
} ts_choice;

/* At first, all choosers of a component move the same share. The arrays come from the environment's
 * arena. */
ts_code ts_choice_open(const ts_mw_env *env, const ts_problem *problem, const double *offered,
                       ts_choice *choice);

/* Sets `demand` for the potentials x. `worth` is concave in x, and `demand` is its gradient. */
ts_code ts_choice_choose(ts_choice *choice, const double *x, double *worth);
/* Minus the second derivative of that worth along `direction`, at the last choice. */
double ts_choice_curvature(const ts_choice *choice, const double *direction);

/* A chooser that is in two minds holds its potential near the level, however far apart the links
 * would let it go. The oracle knows nothing of that, and the step along its answer would shrink
 * with the range of the costs. This adds to `direction` the shift that best trades the two, in a
 * quadratic model on the minimum spanning tree. With a `residual`, the shift also moves the choice
 * to take it up. Balanced components are left alone. */
void ts_choice_ease(const ts_choice *choice, double guess, const double *residual,
                    double *direction);

/* Shifts each component of `potential`, which is about x / scale, to bring its level to 0. */
void ts_choice_align(const ts_choice *choice, double scale, double *potential);

#endif
