#include "mw/mst.h"

#include "base/sets.h"
#include "mw/vector.h"
#include <math.h>
#include <string.h>

/* Borůvka's algorithm: it needs no sort, so it can be stopped at any point. */
typedef struct merging {
    const ts_network *network;
    const double *key;
    uint32_t *group;    /* union-find, per node */
    uint32_t *lightest; /* per group: its best link out */
    uint32_t *crossing; /* the links that may still join two groups */
    uint32_t crossing_count;
    bool *chosen; /* per link */
} merging;

/* Links come in ascending order, so ties go to the lowest and no cycle can form. */
static void propose(merging *merge, uint32_t group, uint32_t link) {
    uint32_t best = merge->lightest[group];
    if (best == TS_NONE || merge->key[link] < merge->key[best])
        merge->lightest[group] = link;
}

static ts_code merge_once(const ts_mw_env *env, merging *merge) {
    const ts_network *network = merge->network;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < merge->crossing_count; i++) {
        if (ts_mw_stopped_at(env, i))
            return TS_ERR_STOPPED;
        uint32_t link = merge->crossing[i];
        uint32_t low = ts_sets_find(merge->group, network->low[link]);
        uint32_t high = ts_sets_find(merge->group, network->high[link]);
        if (low == high)
            continue;
        merge->crossing[kept++] = link;
        propose(merge, low, link);
        propose(merge, high, link);
    }
    merge->crossing_count = kept;
    TS_TRY(ts_mw_poll(env));
    for (uint32_t node = 0; node < network->node_count; node++) {
        uint32_t link = merge->lightest[node];
        if (link == TS_NONE)
            continue;
        merge->lightest[node] = TS_NONE;
        merge->chosen[link] = true;
        ts_sets_join(merge->group, network->low[link], network->high[link]);
    }
    return TS_OK;
}

static ts_code hang(const ts_mw_env *env, const bool *chosen, ts_mst *tree) {
    const ts_network *network = tree->network;
    uint32_t reached = 0, done = 0;
    for (uint32_t root = network->node_count; root-- > 0;) {
        if (tree->root[root] != TS_NONE)
            continue;
        tree->order[reached++] = tree->root[root] = root;
        for (; done < reached; done++) {
            if (ts_mw_stopped_at(env, done))
                return TS_ERR_STOPPED;
            uint32_t node = tree->order[done];
            for (uint32_t i = network->first[node]; i < network->first[node + 1]; i++) {
                struct ts_incidence next = network->incident[i];
                if (!chosen[next.link] || next.link == tree->link[node])
                    continue;
                tree->parent[next.node] = node;
                tree->link[next.node] = next.link;
                tree->root[next.node] = root;
                tree->order[reached++] = next.node;
            }
        }
    }
    return TS_OK;
}

ts_code ts_mst_build(const ts_mw_env *env, const ts_network *network, const double *key,
                     ts_mst *tree) {
    uint32_t nodes = network->node_count;
    *tree = (ts_mst){.network = network};
    tree->order = TS_NEW(env->arena, uint32_t, nodes);
    tree->parent = TS_NONES(env->arena, nodes);
    tree->link = TS_NONES(env->arena, nodes);
    tree->root = TS_NONES(env->arena, nodes);
    TS_TRY(ts_mw_poll(env));
    ts_mark mark = ts_arena_mark(env->scratch);
    merging merge = {.network = network, .key = key};
    merge.group = ts_sets_new(env->scratch, nodes);
    merge.lightest = TS_NONES(env->scratch, nodes);
    merge.crossing = TS_NEW(env->scratch, uint32_t, network->link_count);
    merge.chosen = TS_ZEROS(env->scratch, bool, network->link_count);
    if (env->arena->failed || env->scratch->failed)
        return TS_ERR_MEMORY;
    for (uint32_t link = 0; link < network->link_count; link++)
        if (network->up[link] < INFINITY)
            merge.crossing[merge.crossing_count++] = link;
    while (merge.crossing_count)
        TS_TRY(merge_once(env, &merge));
    ts_code code = hang(env, merge.chosen, tree);
    ts_arena_release(env->scratch, mark);
    return code;
}

double ts_mst_route(const ts_mst *tree, double *demand, double *flow) {
    double cost = 0;
    for (uint32_t i = tree->network->node_count; i-- > 0;) {
        uint32_t node = tree->order[i], parent = tree->parent[node], link = tree->link[node];
        if (parent == TS_NONE)
            continue;
        demand[parent] += demand[node];
        cost += fabs(demand[node]) * tree->network->up[link];
        if (flow)
            flow[link] += node < parent ? demand[node] : -demand[node];
    }
    return cost;
}

/* A skew-binary jump pointer: any ancestor is O(log n) jumps and steps away. It carries its own
 * cost, because a difference of depths would lose cheap links below dear ones. */
typedef struct jump {
    uint32_t to, depth;
    double cost;
} jump;

static void set_jump(const ts_mst *tree, jump *jumps, uint32_t node) {
    uint32_t parent = tree->parent[node];
    if (parent == TS_NONE) {
        jumps[node] = (jump){.to = node};
        return;
    }
    jump first = jumps[parent], second = jumps[first.to];
    jumps[node] = (jump){parent, first.depth + 1, tree->network->up[tree->link[node]]};
    if (first.depth - second.depth == second.depth - jumps[second.to].depth) {
        jumps[node].to = second.to;
        jumps[node].cost += first.cost + second.cost;
    }
}

static uint32_t climb(const ts_mst *tree, const jump *jumps, uint32_t node, bool far,
                      double *cost) {
    *cost += far ? jumps[node].cost : tree->network->up[tree->link[node]];
    return far ? jumps[node].to : tree->parent[node];
}

static double path_cost(const ts_mst *tree, const jump *jumps, uint32_t one, uint32_t other) {
    uint32_t deep = jumps[one].depth > jumps[other].depth ? one : other;
    uint32_t shallow = deep == one ? other : one, level = jumps[shallow].depth;
    double cost = 0;
    while (jumps[deep].depth > level)
        deep = climb(tree, jumps, deep, jumps[jumps[deep].to].depth >= level, &cost);
    while (deep != shallow) {
        bool far = jumps[deep].to != jumps[shallow].to;
        deep = climb(tree, jumps, deep, far, &cost);
        shallow = climb(tree, jumps, shallow, far, &cost);
    }
    return cost;
}

ts_code ts_mst_stretch(const ts_mw_env *env, const ts_mst *tree, double *stretch) {
    const ts_network *network = tree->network;
    ts_mark mark = ts_arena_mark(env->scratch);
    jump *jumps = TS_ZEROS(env->scratch, jump, network->node_count);
    if (!jumps)
        return TS_ERR_MEMORY;
    for (uint32_t i = 0; i < network->node_count; i++)
        set_jump(tree, jumps, tree->order[i]);
    *stretch = 1;
    for (uint32_t link = 0; link < network->link_count; link++) {
        if (ts_mw_stopped_at(env, link))
            return TS_ERR_STOPPED;
        double cost = network->up[link];
        if (cost > 0 && cost < INFINITY)
            *stretch = fmax(*stretch,
                            path_cost(tree, jumps, network->low[link], network->high[link]) / cost);
    }
    ts_arena_release(env->scratch, mark);
    return TS_OK;
}

typedef struct tree_oracle {
    const ts_mst *tree;
    double stretch;
} tree_oracle;

static ts_code query_tree(void *context, const double *demand, double *potential, ts_stop stop,
                          ts_error *error) {
    (void)stop, (void)error;
    const tree_oracle *oracle = context;
    const ts_mst *tree = oracle->tree;
    memcpy(potential, demand, tree->network->node_count * sizeof *potential);
    ts_mst_route(tree, potential, NULL);
    double scale = 1 / oracle->stretch;
    for (uint32_t i = 0; i < tree->network->node_count; i++) {
        uint32_t node = tree->order[i], parent = tree->parent[node];
        double rise = scale * ts_vector_sign(potential[node]);
        potential[node] =
            parent == TS_NONE ? 0 : potential[parent] + rise * tree->network->up[tree->link[node]];
    }
    return TS_OK;
}

ts_code ts_mst_oracle(const ts_mw_env *env, const ts_mst *tree, double stretch, ts_oracle *oracle) {
    tree_oracle *context = TS_NEW(env->arena, tree_oracle, 1);
    if (!context)
        return TS_ERR_MEMORY;
    *context = (tree_oracle){tree, stretch};
    *oracle = (ts_oracle){
        .query = query_tree, .context = context, .alpha = stretch, .alpha_kind = TS_ALPHA_COMPUTED};
    return TS_OK;
}
