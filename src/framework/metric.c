#include "framework/metric.h"

#include <math.h>
#include <string.h>

/* A smaller cost counts as free, since products with its inverse could overflow. */
static const double least_cost = 1e-150;

static ts_code invert_costs(const ts_site *site, ts_metric *metric) {
    const ts_network *network = metric->network;
    metric->cheapest = INFINITY;
    for (uint32_t link = 0; link < metric->link_count; link++) {
        double cost = network->up[link];
        if (cost != network->down[link])
            return TS_FAIL(site->error, TS_ERR_UNSUPPORTED,
                           "method \"mw\" and its oracles need costs that are the same both ways, "
                           "but this graph has one-way edges or unequal directions; use method "
                           "\"auto\", \"boost\" or \"simplex\"");
        if (cost < least_cost || cost == INFINITY)
            continue;
        metric->inverse[link] = 1 / cost;
        metric->cheapest = fmin(metric->cheapest, cost);
        metric->total += cost;
    }
    if (metric->total == 0)
        metric->cheapest = metric->total = 1;
    return TS_OK;
}

ts_code ts_metric_build(const ts_site *site, const ts_network *network, ts_metric *metric) {
    *metric = (ts_metric){
        .network = network, .node_count = network->node_count, .link_count = network->link_count};
    metric->inverse = TS_ZEROS(site->arena, double, network->link_count);
    metric->leader = TS_NEW(site->arena, uint32_t, network->node_count);
    if (site->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(invert_costs(site, metric));
    TS_TRY(ts_site_poll(site));
    TS_TRY(ts_mst_build(site, network, network->up, &metric->tree));
    /* Nodes that free links join are joined by free links of the tree too. */
    const ts_mst *tree = &metric->tree;
    for (uint32_t i = 0; i < metric->node_count; i++) {
        uint32_t node = tree->order[i], parent = tree->parent[node];
        bool follows = parent != TS_NONE && metric->inverse[tree->link[node]] == 0;
        metric->leader[node] = follows ? metric->leader[parent] : node;
    }
    return ts_site_poll(site);
}

static double slope_of(const ts_metric *metric, const double *potential, uint32_t link) {
    const ts_network *network = metric->network;
    return (potential[network->low[link]] - potential[network->high[link]]) * metric->inverse[link];
}

void ts_metric_slopes(const ts_metric *metric, const double *potential, double *slope) {
    for (uint32_t link = 0; link < metric->link_count; link++)
        slope[link] = slope_of(metric, potential, link);
}

double ts_metric_width(const ts_metric *metric, const double *potential) {
    double width = 0;
    for (uint32_t link = 0; link < metric->link_count; link++) {
        double slope = fabs(slope_of(metric, potential, link));
        width = slope > width ? slope : width;
    }
    return width;
}

void ts_metric_flow(const ts_metric *metric, double budget, const double *weights, double *flow) {
    for (size_t link = 0; link < metric->link_count; link++)
        flow[link] = budget * weights[link] * metric->inverse[link];
}

void ts_metric_residual(const ts_metric *metric, const double *demand, const double *flow,
                        double *residual) {
    memcpy(residual, demand, metric->node_count * sizeof *residual);
    for (uint32_t link = 0; link < metric->link_count; link++) {
        residual[metric->network->low[link]] -= flow[link];
        residual[metric->network->high[link]] += flow[link];
    }
    /* A root is the highest node of its component, so it is cleared before the others come. */
    for (uint32_t node = metric->node_count; node-- > 0;) {
        uint32_t root = metric->tree.root[node];
        residual[root] = root == node ? 0 : residual[root] - residual[node];
    }
}
