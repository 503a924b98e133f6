#include "mw/oracles/electrical.h"

#include "mw/gradient.h"
#include <math.h>
#include <string.h>

ts_code ts_electrical_factor(const ts_mw_env *env, ts_factor *factor) {
    TS_TRY(ts_mw_poll(env));
    const ts_gradient *gradient = env->gradient;
    ts_mark mark = ts_arena_mark(env->scratch);
    double *conductance = TS_NEW(env->scratch, double, gradient->link_count);
    if (!conductance)
        return TS_ERR_MEMORY;
    /* The pattern still has the closed links. Dearer than any path, they change no optimum. */
    for (uint32_t link = 0; link < gradient->link_count; link++)
        conductance[link] = gradient->inverse[link] > 0 ? gradient->inverse[link]
                            : gradient->network->up[link] == INFINITY
                                ? 1 / gradient->total
                                : TS_SHORT_CIRCUIT / gradient->cheapest;
    TS_TRY(ts_mw_poll(env));
    ts_code code = ts_factor_build(env->arena, &env->index->topology.pattern, gradient->network,
                                   conductance, NULL, env->stop, factor);
    ts_arena_release(env->scratch, mark);
    return code;
}

typedef struct circuit {
    const ts_gradient *gradient;
    const ts_pattern *pattern;
    const ts_factor *factor;
    double *voltage;
} circuit;

/* Cost times conductance is 1, except on a free link. */
static bool priced(const ts_gradient *gradient, uint32_t link) {
    return gradient->inverse[link] > 0 || gradient->network->up[link] == INFINITY;
}

static void multiply(void *context, const double *demand, double *per_link) {
    const circuit *net = context;
    const ts_network *network = net->gradient->network;
    memcpy(net->voltage, demand, network->node_count * sizeof *demand);
    ts_factor_solve(net->pattern, net->factor, net->voltage);
    for (uint32_t link = 0; link < network->link_count; link++) {
        double drop = net->voltage[network->low[link]] - net->voltage[network->high[link]];
        per_link[link] = priced(net->gradient, link) ? drop : 0;
    }
}

static void multiply_transposed(void *context, const double *per_link, double *potential) {
    const circuit *net = context;
    const ts_network *network = net->gradient->network;
    memset(potential, 0, network->node_count * sizeof *potential);
    for (uint32_t link = 0; link < network->link_count; link++) {
        double current = priced(net->gradient, link) ? per_link[link] : 0;
        potential[network->low[link]] += current;
        potential[network->high[link]] -= current;
    }
    ts_factor_solve(net->pattern, net->factor, potential);
}

ts_code ts_electrical_matrix(const ts_mw_env *env, const ts_factor *factor, ts_matrix *matrix) {
    const ts_gradient *gradient = env->gradient;
    circuit *net = TS_NEW(env->arena, circuit, 1);
    double *voltage = TS_NEW(env->arena, double, gradient->node_count);
    if (!net || !voltage)
        return TS_ERR_MEMORY;
    *net = (circuit){gradient, &env->index->topology.pattern, factor, voltage};
    *matrix =
        (ts_matrix){gradient->link_count, gradient->node_count, multiply, multiply_transposed, net};
    return TS_OK;
}
