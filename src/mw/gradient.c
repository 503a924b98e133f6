#include "mw/gradient.h"

#include <math.h>
#include <string.h>

static ts_code invert_costs(const ts_mw_env *env, ts_gradient *gradient) {
    const ts_network *network = gradient->network;
    gradient->cheapest = INFINITY;
    for (uint32_t link = 0; link < gradient->link_count; link++) {
        double cost = network->up[link];
        if (cost != network->down[link])
            return TS_FAIL(env->error, TS_ERR_UNSUPPORTED,
                           "method \"mw\" and its oracles need costs that are the same both ways, "
                           "but this graph has one-way edges or unequal directions; use method "
                           "\"auto\", \"boost\" or \"simplex\"");
        if (cost < TS_LEAST_PRICED_COST || cost == INFINITY)
            continue;
        gradient->inverse[link] = 1 / cost;
        gradient->cheapest = fmin(gradient->cheapest, cost);
        gradient->total += cost;
    }
    if (gradient->total == 0)
        gradient->cheapest = gradient->total = 1;
    return TS_OK;
}

static ts_code build(const ts_mw_env *env, const void *recipe, void *item) {
    const ts_network *network = recipe;
    ts_gradient *gradient = item;
    *gradient = (ts_gradient){
        .network = network, .node_count = network->node_count, .link_count = network->link_count};
    gradient->inverse = TS_ZEROS(env->arena, double, network->link_count);
    gradient->leader = TS_NEW(env->arena, uint32_t, network->node_count);
    if (env->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(invert_costs(env, gradient));
    TS_TRY(ts_mw_poll(env));
    TS_TRY(ts_mst_build(env, network, network->up, &gradient->tree));
    /* Nodes that free links join are joined by free links of the tree too. */
    const ts_mst *tree = &gradient->tree;
    for (uint32_t i = 0; i < gradient->node_count; i++) {
        uint32_t node = tree->order[i], parent = tree->parent[node];
        bool follows = parent != TS_NONE && gradient->inverse[tree->link[node]] == 0;
        gradient->leader[node] = follows ? gradient->leader[parent] : node;
    }
    return ts_mw_poll(env);
}

ts_code ts_gradient_attach(ts_mw_env *env) {
    const void *gradient = NULL;
    TS_TRY(ts_mw_cached(env, 0, build, &env->metric->network, sizeof(ts_gradient), &gradient));
    env->gradient = gradient;
    return TS_OK;
}

static double slope_of(const ts_gradient *gradient, const double *potential, uint32_t link) {
    const ts_network *network = gradient->network;
    return (potential[network->low[link]] - potential[network->high[link]]) *
           gradient->inverse[link];
}

void ts_gradient_slopes(const ts_gradient *gradient, const double *potential, double *slope) {
    for (uint32_t link = 0; link < gradient->link_count; link++)
        slope[link] = slope_of(gradient, potential, link);
}

double ts_gradient_width(const ts_gradient *gradient, const double *potential) {
    double width = 0;
    for (uint32_t link = 0; link < gradient->link_count; link++) {
        double slope = fabs(slope_of(gradient, potential, link));
        width = slope > width ? slope : width;
    }
    return width;
}

void ts_gradient_flow(const ts_gradient *gradient, double budget, const double *weights,
                      double *flow) {
    for (size_t link = 0; link < gradient->link_count; link++)
        flow[link] = budget * weights[link] * gradient->inverse[link];
}

void ts_gradient_residual(const ts_gradient *gradient, const double *demand, const double *flow,
                          double *residual) {
    memcpy(residual, demand, gradient->node_count * sizeof *residual);
    for (uint32_t link = 0; link < gradient->link_count; link++) {
        residual[gradient->network->low[link]] -= flow[link];
        residual[gradient->network->high[link]] += flow[link];
    }
    /* A root is the highest node of its component, so it is cleared before the others come. */
    for (uint32_t node = gradient->node_count; node-- > 0;) {
        uint32_t root = gradient->tree.root[node];
        residual[root] = root == node ? 0 : residual[root] - residual[node];
    }
}
