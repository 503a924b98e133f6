/* Every node starts as a cluster. Each of k phases samples some clusters, and the nodes of the
 * others either join a sampled neighbour or leave for good. The last phase samples none. */
#include "mw/oracles/spanner.h"

#include "base/random.h"
#include "mw/gradient.h"
#include <math.h>
#include <string.h>

typedef struct clustering {
    const ts_network *network;
    uint32_t phase;
    uint32_t *cluster, *next; /* per node: its cluster in this phase and the next, or TS_NONE */
    bool *sampled;            /* per cluster */
    uint32_t *lightest;       /* per cluster: the link to it from the node in hand, or TS_NONE */
    uint32_t *settled_in;     /* per link: the phase that found it a short path, or TS_NONE */
    bool *kept;               /* per link */
} clustering;

/* A strict order on links, with TS_NONE last. */
static bool lighter(const ts_network *network, uint32_t link, uint32_t other) {
    return other == TS_NONE || network->up[link] < network->up[other] ||
           (network->up[link] == network->up[other] && link < other);
}

/* The cluster that an unsettled link leads to, or TS_NONE. All nodes act at once, so a link that
 * its other end settled in this same phase still counts. */
static uint32_t cluster_across(const clustering *state, uint32_t node, struct ts_incidence way) {
    bool open = state->settled_in[way.link] >= state->phase &&
                state->network->up[way.link] < INFINITY &&
                state->cluster[way.node] != state->cluster[node];
    return open ? state->cluster[way.node] : TS_NONE;
}

static void place(clustering *state, uint32_t node) {
    const ts_network *network = state->network;
    const struct ts_incidence *begin = network->incident + network->first[node];
    const struct ts_incidence *end = network->incident + network->first[node + 1];
    uint32_t joining = TS_NONE;
    state->next[node] = TS_NONE;
    for (const struct ts_incidence *way = begin; way < end; way++) {
        uint32_t cluster = cluster_across(state, node, *way);
        if (cluster == TS_NONE)
            continue;
        if (lighter(network, way->link, state->lightest[cluster]))
            state->lightest[cluster] = way->link;
        if (state->sampled[cluster] && lighter(network, way->link, joining)) {
            joining = way->link;
            state->next[node] = cluster;
        }
    }
    /* One link to each cluster that is no further than the one joined stands in for the rest. */
    for (const struct ts_incidence *way = begin; way < end; way++) {
        uint32_t cluster = cluster_across(state, node, *way);
        uint32_t best = cluster == TS_NONE ? TS_NONE : state->lightest[cluster];
        if (best != TS_NONE && (best == joining || lighter(network, best, joining))) {
            state->kept[best] = true;
            state->settled_in[way->link] = state->phase;
        }
    }
    for (const struct ts_incidence *way = begin; way < end; way++)
        if (state->cluster[way->node] != TS_NONE)
            state->lightest[state->cluster[way->node]] = TS_NONE;
}

static ts_code run_phase(const ts_mw_env *env, clustering *state, double chance, uint64_t *seed) {
    const ts_network *network = state->network;
    for (uint32_t cluster = 0; cluster < network->node_count; cluster++)
        state->sampled[cluster] = ts_random_unit(seed) < chance;
    for (uint32_t node = 0; node < network->node_count; node++) {
        if (ts_mw_stopped_at(env, node))
            return TS_ERR_STOPPED;
        if (state->cluster[node] != TS_NONE && !state->sampled[state->cluster[node]])
            place(state, node);
    }
    TS_TRY(ts_mw_poll(env));
    memcpy(state->cluster, state->next, network->node_count * sizeof *state->next);
    for (uint32_t link = 0; link < network->link_count; link++)
        if (state->settled_in[link] == TS_NONE &&
            state->cluster[network->low[link]] == state->cluster[network->high[link]])
            state->settled_in[link] = state->phase;
    return TS_OK;
}

static ts_code extract(const ts_mw_env *env, const bool *kept, ts_network *spanner) {
    const ts_network *network = env->gradient->network;
    TS_TRY(ts_mw_poll(env));
    uint32_t count = 0;
    for (uint32_t link = 0; link < network->link_count; link++)
        count += kept[link];
    *spanner = (ts_network){.node_count = network->node_count};
    if (!ts_network_reserve(env->arena, spanner, count))
        return TS_ERR_MEMORY;
    for (uint32_t link = 0; link < network->link_count; link++)
        if (kept[link])
            ts_network_append(spanner, network->low[link], network->high[link], network->up[link],
                              network->up[link]);
    TS_TRY(ts_mw_poll(env));
    return ts_network_connect(env->arena, spanner) ? TS_OK : TS_ERR_MEMORY;
}

ts_code ts_spanner_build(const ts_mw_env *env, uint32_t k, uint64_t seed, ts_network *spanner) {
    const ts_network *network = env->gradient->network;
    uint32_t nodes = network->node_count, links = network->link_count;
    ts_mark mark = ts_arena_mark(env->scratch);
    clustering state = {.network = network};
    state.cluster = TS_NEW(env->scratch, uint32_t, nodes);
    state.next = TS_NEW(env->scratch, uint32_t, nodes);
    state.sampled = TS_NEW(env->scratch, bool, nodes);
    state.lightest = TS_NONES(env->scratch, nodes);
    state.settled_in = TS_NONES(env->scratch, links);
    state.kept = TS_ZEROS(env->scratch, bool, links);
    if (env->scratch->failed)
        return TS_ERR_MEMORY;
    for (uint32_t node = 0; node < nodes; node++)
        state.cluster[node] = state.next[node] = node;
    for (state.phase = 1; state.phase <= k; state.phase++)
        TS_TRY(run_phase(env, &state, state.phase < k ? pow(nodes, -1.0 / k) : 0, &seed));
    ts_code code = extract(env, state.kept, spanner);
    ts_arena_release(env->scratch, mark);
    return code;
}
