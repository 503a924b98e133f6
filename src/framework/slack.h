/* Partial balance, which the paper does not have. In an unbalanced component the nodes of the
 * larger side are choosers: each moves some share of its amount, and together they match the other
 * side. Given potentials x, the worth of the hardest such choice is a lower bound. This is that
 * choice made smooth, as the smooth maximum is for the links: a chooser moves the share
 * 1 / (1 + exp((±x - level) / temperature)). Nodes go by rank. */
#ifndef TS_FRAMEWORK_SLACK_H
#define TS_FRAMEWORK_SLACK_H

#include "framework/site.h"

typedef struct ts_slack {
    const ts_site *site;
    const double *offered; /* per node: the request's net amount */
    double *demand;        /* per node: what moves, which is balanced in each component */
    double moved;          /* in all components together */
    double temperature;
    struct ts_pool *pools; /* one per unbalanced component */
    uint32_t pool_count;
    uint32_t *pool_of;    /* per root of the metric's tree; TS_NONE if balanced */
    uint32_t *choosers;   /* pool by pool */
    double *leak, *shift; /* scratch, per node */
} ts_slack;

/* `units` is `offered` as whole numbers, which tell exactly what is balanced. At first, all
 * choosers of a component move the same share. The arrays come from the site's arena. */
ts_code ts_slack_open(const ts_site *site, const double *offered, const int64_t *units,
                      ts_slack *slack);

/* Sets `demand` for the potentials x. `worth` is concave in x, and `demand` is its gradient. */
ts_code ts_slack_choose(ts_slack *slack, const double *x, double *worth);
/* Minus the second derivative of that worth along `direction`, at the last choice. */
double ts_slack_curvature(const ts_slack *slack, const double *direction);

/* A chooser that is in two minds holds its potential near the level, however far apart the links
 * would let it go. The oracle knows nothing of that, and the step along its answer would shrink
 * with the range of the costs. This adds to `direction` the shift that best trades the two, in a
 * quadratic model on the minimum spanning tree. With a `residual`, the shift also moves the choice
 * to take it up. Balanced components are left alone. */
void ts_slack_ease(const ts_slack *slack, double guess, const double *residual, double *direction);

/* Shifts each component of `potential`, which is about x / scale, to bring its level to 0. */
void ts_slack_align(const ts_slack *slack, double scale, double *potential);

#endif
