/* Minimum spanning forests: the oracle of Example 3.2, and the repair of infeasible flows. */
#ifndef TS_MW_MST_H
#define TS_MW_MST_H

#include "mw/env.h"

typedef struct ts_mst {
    const ts_network *network;
    uint32_t *order;         /* all nodes, each after its parent */
    uint32_t *parent, *link; /* per node; TS_NONE at a root */
    uint32_t *root;          /* per node: names its component */
} ts_mst;

/* The spanning forest of the open links that is lightest in `key`, which has one value per link.
 * It comes from the environment's arena, which may be its scratch. */
ts_code ts_mst_build(const ts_mw_env *env, const ts_network *network, const double *key,
                     ts_mst *tree);

/* Turns a demand into what each node sends to its parent, and returns the cost of that. Adds it to
 * `flow`, one per link, unless that is NULL. */
double ts_mst_route(const ts_mst *tree, double *demand, double *flow);

/* The largest ratio, over the links of positive cost, of the tree path's cost to the link's. */
ts_code ts_mst_stretch(const ts_mw_env *env, const ts_mst *tree, double *stretch);

/* Example 3.2, with the tree's stretch in place of n. */
ts_code ts_mst_oracle(const ts_mw_env *env, const ts_mst *tree, double stretch, ts_oracle *oracle);

#endif
