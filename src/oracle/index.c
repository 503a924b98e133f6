#include "oracle/index.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/sets.h"
#include "base/vector.h"
#include "oracle/order.h"
#include <math.h>
#include <stdlib.h>
#include <sys/mman.h>

enum {
    MAX_ITEMS = 1 << 29,  /* nodes, edges or factor entries: four times it fits 32 bits */
    BYTES_PER_ENTRY = 48, /* at the peak of building the factor and the hierarchy */
};

/* Costs further than this factor from the usual one get the conductance of the nearest that is not,
 * so that single precision can still tell potentials apart. */
static const double conductance_spread = 1e3;

static bool put_in_order(ts_index *index, ts_arena *scratch) {
    const ts_graph *graph = index->graph;
    ts_arena unordered_arena = {0};
    ts_network unordered;
    index->rank = TS_NEW(&index->arena, uint32_t, graph->node_count);
    index->node_at = TS_NEW(&index->arena, uint32_t, graph->node_count);
    bool ordered = !index->arena.failed &&
                   ts_network_build(&unordered_arena, scratch, graph->node_count, graph->edges,
                                    graph->edge_count, NULL, &unordered) &&
                   ts_order(scratch, &unordered, index->rank);
    ts_arena_free(&unordered_arena);
    for (uint32_t v = 0; ordered && v < graph->node_count; v++)
        index->node_at[index->rank[v]] = v;
    return ordered && ts_network_build(&index->arena, scratch, graph->node_count, graph->edges,
                                       graph->edge_count, index->rank, &index->network);
}

static bool find_components(ts_index *index) {
    const ts_network *network = &index->network;
    uint32_t *component = index->component = ts_sets_new(&index->arena, network->node_count);
    if (!component)
        return false;
    for (uint32_t link = 0; link < network->link_count; link++)
        ts_sets_join(component, network->low[link], network->high[link]);
    /* Every node points to a higher one, which has its number by then. */
    for (uint32_t v = network->node_count; v--;)
        component[v] = component[v] == v ? index->component_count++ : component[component[v]];
    return true;
}

static bool weigh_links(ts_index *index) {
    const ts_network *network = &index->network;
    index->conductance = TS_NEW(&index->arena, double, network->link_count);
    index->guide_conductance = TS_NEW(&index->arena, float, network->link_count);
    if (index->arena.failed)
        return false;
    double log_sum = 0, positive = 0;
    for (uint32_t link = 0; link < network->link_count; link++) {
        double cost = ts_min(network->up[link], network->down[link]);
        log_sum += cost > 0 ? log2(cost) : 0;
        positive += cost > 0;
    }
    index->usual_cost = positive > 0 ? exp2(round(log_sum / positive)) : 1;
    for (uint32_t link = 0; link < network->link_count; link++) {
        double cost = ts_min(network->up[link], network->down[link]) / index->usual_cost;
        index->conductance[link] =
            1 / ts_min(ts_max(cost, 1 / conductance_spread), conductance_spread);
        index->guide_conductance[link] = (float)index->conductance[link];
    }
    return true;
}

/* Meshes and roads stay well inside both limits; graphs without small separators do not. */
static bool fill_affordable(const uint32_t *length, uint32_t count, uint64_t budget) {
    double entries = 0, operations = 0;
    for (uint32_t v = 0; v < count; v++) {
        entries += length[v];
        operations += (double)length[v] * length[v];
    }
    if (entries >= MAX_ITEMS)
        return false;
    if (budget)
        return entries * BYTES_PER_ENTRY <= (double)budget;
    return entries <= ts_max(8e6, 48.0 * count) && operations <= 4e9 + 2e4 * count;
}

static bool find_pattern(ts_index *index, ts_arena *scratch, uint64_t budget) {
    ts_mark mark = ts_arena_mark(scratch);
    uint32_t *length = TS_NEW(scratch, uint32_t, index->network.node_count);
    if (!length || !ts_pattern_count(scratch, &index->network, length))
        return false;
    index->factored = fill_affordable(length, index->network.node_count, budget);
    bool done = !index->factored ||
                ts_pattern_build(&index->arena, scratch, &index->network, length, &index->pattern);
    ts_arena_release(scratch, mark);
    return done;
}

static bool build_hierarchy_and_guides(ts_index *index, ts_arena *scratch) {
    const ts_network *network = &index->network;
    ts_hierarchy_options options = {
        .symmetric = index->symmetric, .free_links = index->free_links, .prune = true};
    if (index->factored && !index->symmetric)
        options.detour = TS_NEW(scratch, double, 2 * (size_t)network->link_count);
    index->guide_up = TS_NEW(&index->arena, float, network->link_count);
    index->guide_down =
        index->symmetric ? index->guide_up : TS_NEW(&index->arena, float, network->link_count);
    if (scratch->failed || index->arena.failed)
        return false;
    if (index->factored && ts_hierarchy_build(&index->arena, scratch, &index->pattern, network,
                                              &options, &index->hierarchy) != TS_OK)
        return false;
    for (uint32_t crossing = 0; crossing < 2 * network->link_count; crossing++) {
        double cost = ts_crossing_cost(network, crossing);
        if (cost == INFINITY && options.detour)
            cost = options.detour[crossing];
        (crossing & 1 ? index->guide_down : index->guide_up)[crossing >> 1] = ts_guide(index, cost);
    }
    return true;
}

static bool derive(ts_index *index, ts_arena *scratch, const ts_prepare_options *options) {
    ts_report(options->progress, "ordering the nodes");
    if (!put_in_order(index, scratch) || !find_components(index) || !weigh_links(index) ||
        !ts_condense(&index->arena, scratch, &index->network, &index->strong))
        return false;
    index->symmetric = ts_survey_symmetric(&index->network);
    index->costs = ts_survey_costs(&index->network);
    index->free_links = ts_survey_free_links(&index->network, index->costs);
    ts_report(options->progress, "building the approximator");
    ts_arena_free(scratch);
    if (!find_pattern(index, scratch, options->factor_bytes) ||
        ts_sweep_build(&index->arena, scratch, index->factored ? &index->pattern : NULL,
                       &index->network, index->conductance, NULL, (ts_stop){0},
                       &index->sweep) != TS_OK)
        return false;
    if (index->factored)
        ts_report(options->progress, "building the hierarchy");
    ts_arena_free(scratch);
    return build_hierarchy_and_guides(index, scratch);
}

ts_code ts_index_derive(ts_index *index, const ts_prepare_options *options, ts_error *error) {
    if (index->graph->node_count >= MAX_ITEMS || index->graph->edge_count >= MAX_ITEMS)
        return TS_FAIL(error, TS_ERR_TOO_LARGE, "an index holds fewer than %d nodes and edges",
                       MAX_ITEMS);
    ts_arena scratch = {0};
    bool done = derive(index, &scratch, options ? options : &(ts_prepare_options){0});
    ts_arena_free(&scratch);
    return done ? TS_OK : TS_FAIL_MEMORY(error);
}

ts_index *ts_index_new(const ts_prepare_options *options) {
    ts_index *index = calloc(1, sizeof *index);
    if (!index)
        return NULL;
    index->avx2 = ts_has_avx2() && !(options && options->portable);
    index->cache = ts_cache_new();
    if (index->cache)
        return index;
    free(index);
    return NULL;
}

ts_code ts_prepare(ts_graph *graph, const ts_prepare_options *options, ts_index **index,
                   ts_error *error) {
    *index = ts_index_new(options);
    if (!*index) {
        ts_graph_free(graph);
        return TS_FAIL_MEMORY(error);
    }
    (*index)->graph = graph;
    ts_code code = ts_index_derive(*index, options, error);
    if (code != TS_OK) {
        ts_index_free(*index);
        *index = NULL;
    }
    return code;
}

void ts_index_free(ts_index *index) {
    if (!index)
        return;
    ts_cache_free(index->cache);
    ts_arena_free(&index->arena);
    ts_graph_free(index->graph);
    if (index->mapping)
        munmap(index->mapping, index->mapping_bytes);
    free(index);
}

const ts_graph *ts_index_graph(const ts_index *index) {
    return index->graph;
}

ts_index_info ts_index_describe(const ts_index *index) {
    return (ts_index_info){
        .fingerprint = index->graph->fingerprint,
        .components = index->component_count,
        .strong_components = index->strong.network.node_count,
        .symmetric = index->symmetric,
        .approximator = index->factored ? "electrical" : "gauss-seidel",
        .kernels = index->avx2 ? "avx2" : "portable",
        .factor_entries = index->pattern.entry_count,
        .shortcuts = (uint64_t)index->hierarchy.up.arc_count + index->hierarchy.down.arc_count,
        .mapped = index->mapping != NULL,
    };
}
