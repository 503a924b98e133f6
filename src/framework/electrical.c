#include "framework/electrical.h"

#include "framework/metric.h"
#include <math.h>
#include <string.h>

/* How much better a free link conducts than the cheapest other. */
static const double short_circuit = 1e3;

ts_code ts_electrical_factor(const ts_site *site, ts_factor *factor) {
    TS_TRY(ts_site_poll(site));
    const ts_metric *metric = site->metric;
    ts_mark mark = ts_arena_mark(site->scratch);
    double *conductance = TS_NEW(site->scratch, double, metric->link_count);
    if (!conductance)
        return TS_ERR_MEMORY;
    /* The pattern still has the closed links. Dearer than any path, they change no optimum. */
    for (uint32_t link = 0; link < metric->link_count; link++)
        conductance[link] = metric->inverse[link] > 0 ? metric->inverse[link]
                            : metric->network->up[link] == INFINITY
                                ? 1 / metric->total
                                : short_circuit / metric->cheapest;
    TS_TRY(ts_site_poll(site));
    ts_code code = ts_factor_build(site->arena, &site->index->pattern, metric->network, conductance,
                                   NULL, site->stop, factor);
    ts_arena_release(site->scratch, mark);
    return code;
}

typedef struct circuit {
    const ts_metric *metric;
    const ts_pattern *pattern;
    const ts_factor *factor;
    double *voltage;
} circuit;

/* Cost times conductance is 1, except on a free link. */
static bool priced(const ts_metric *metric, uint32_t link) {
    return metric->inverse[link] > 0 || metric->network->up[link] == INFINITY;
}

static void multiply(void *context, const double *demand, double *per_link) {
    const circuit *net = context;
    const ts_network *network = net->metric->network;
    memcpy(net->voltage, demand, network->node_count * sizeof *demand);
    ts_factor_solve(net->pattern, net->factor, net->voltage);
    for (uint32_t link = 0; link < network->link_count; link++) {
        double drop = net->voltage[network->low[link]] - net->voltage[network->high[link]];
        per_link[link] = priced(net->metric, link) ? drop : 0;
    }
}

static void multiply_transposed(void *context, const double *per_link, double *potential) {
    const circuit *net = context;
    const ts_network *network = net->metric->network;
    memset(potential, 0, network->node_count * sizeof *potential);
    for (uint32_t link = 0; link < network->link_count; link++) {
        double current = priced(net->metric, link) ? per_link[link] : 0;
        potential[network->low[link]] += current;
        potential[network->high[link]] -= current;
    }
    ts_factor_solve(net->pattern, net->factor, potential);
}

ts_code ts_electrical_matrix(const ts_site *site, const ts_factor *factor, ts_matrix *matrix) {
    const ts_metric *metric = site->metric;
    circuit *net = TS_NEW(site->arena, circuit, 1);
    double *voltage = TS_NEW(site->arena, double, metric->node_count);
    if (!net || !voltage)
        return TS_ERR_MEMORY;
    *net = (circuit){metric, &site->index->pattern, factor, voltage};
    *matrix =
        (ts_matrix){metric->link_count, metric->node_count, multiply, multiply_transposed, net};
    return TS_OK;
}
