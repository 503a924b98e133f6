/* A symmetric network as the paper sees it: the matrix A = W⁻¹Bᵀ, with a row per link.
 *
 * The paper's costs are positive and finite. Here a free or closed link has a row of zeros, and
 * nodes joined by free links share one potential. Immutable; nodes go by rank. */
#ifndef TS_FRAMEWORK_METRIC_H
#define TS_FRAMEWORK_METRIC_H

#include "framework/mst.h"

typedef struct ts_metric {
    const ts_network *network;
    uint32_t node_count, link_count;
    double *inverse;        /* per link: 1 / cost, or 0 if it is free or closed */
    double cheapest, total; /* of the other links' costs; both 1 if there are none */
    uint32_t *leader;       /* per node: one node for all that are at distance 0 from it */
    ts_mst tree;
} ts_metric;

ts_code ts_metric_build(const ts_site *site, const ts_network *network, ts_metric *metric);

/* slope = A · potential: the share of each link's cost that the potentials use up. */
void ts_metric_slopes(const ts_metric *metric, const double *potential, double *slope);
/* |A · potential|∞, which is at most 1 for feasible potentials. */
double ts_metric_width(const ts_metric *metric, const double *potential);
/* flow = budget · W⁻¹ weights, which costs at most budget · |weights|₁. */
void ts_metric_flow(const ts_metric *metric, double budget, const double *weights, double *flow);
/* residual = demand - B · flow. What rounding leaves unbalanced is taken out at the roots. */
void ts_metric_residual(const ts_metric *metric, const double *demand, const double *flow,
                        double *residual);

#endif
