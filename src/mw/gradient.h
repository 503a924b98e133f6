/* A symmetric network as the paper sees it: the gradient A = W⁻¹Bᵀ, with a row per link.
 *
 * The paper's costs are positive and finite. Here a free or closed link has a row of zeros, and
 * nodes joined by free links share one potential. Immutable; nodes go by rank. */
#ifndef TS_MW_GRADIENT_H
#define TS_MW_GRADIENT_H

#include "mw/mst.h"

typedef struct ts_gradient {
    const ts_network *network;
    uint32_t node_count, link_count;
    double *inverse;        /* per link: 1 / cost, or 0 if it is free or closed */
    double cheapest, total; /* of the other links' costs; both 1 if there are none */
    uint32_t *leader;       /* per node: one node for all that are at distance 0 from it */
    ts_mst tree;
} ts_gradient;

/* Sets the environment's gradient. TS_ERR_UNSUPPORTED unless the costs are symmetric. */
ts_code ts_gradient_attach(ts_mw_env *env);

/* slope = A · potential: the share of each link's cost that the potentials use up. */
void ts_gradient_slopes(const ts_gradient *gradient, const double *potential, double *slope);
/* |A · potential|∞, which is at most 1 for feasible potentials. */
double ts_gradient_width(const ts_gradient *gradient, const double *potential);
/* flow = budget · W⁻¹ weights, which costs at most budget · |weights|₁. */
void ts_gradient_flow(const ts_gradient *gradient, double budget, const double *weights,
                      double *flow);
/* residual = demand - B · flow. What rounding leaves unbalanced is taken out at the roots. */
void ts_gradient_residual(const ts_gradient *gradient, const double *demand, const double *flow,
                          double *residual);

#endif
