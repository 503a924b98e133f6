/* Graphs that a program gives: as arrays, or piece by piece in a draft. */
#include "graph/builder.h"

#include "base/arena.h"
#include "graph/tuning.h"
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/random.h>

static ts_code add_edge(ts_builder *builder, ts_edge edge, const ts_edge_limits *limits) {
    if (!ts_valid_edge(edge, builder->nodes.count))
        return TS_REFUSE(builder->input, TS_ERR_ARGUMENT,
                         "an edge needs nodes below %" PRIu32 ", and costs that are INFINITY or at "
                         "most %g in size, negative only if it is one-way",
                         builder->nodes.count, TS_MAX_VALUE);
    if (limits && !ts_valid_limits(*limits))
        return TS_REFUSE(builder->input, TS_ERR_ARGUMENT,
                         "limits run from 0 to %g, and the minimum may not be above the capacity",
                         TS_MAX_VALUE);
    /* Negative zero would show in answers and in the fingerprint. */
    edge.cost += 0.0;
    edge.reverse_cost += 0.0;
    TS_TRY(ts_builder_edge(builder, edge));
    if (!limits)
        return TS_OK;
    double minimum = edge.cost < INFINITY ? limits->minimum : 0;
    return ts_builder_limit_edge(
        builder, (ts_edge_limits){limits->capacity, limits->reverse_capacity, minimum});
}

static ts_code add_edges(ts_builder *builder, uint32_t node_count, const ts_edge *edges,
                         const ts_edge_limits *limits, uint32_t edge_count) {
    ts_input *input = builder->input;
    TS_TRY(ts_builder_number_nodes(builder, 0, node_count));
    TS_TRY(ts_builder_allow_edges(builder, edge_count));
    if (edge_count && !edges)
        return TS_REFUSE(input, TS_ERR_ARGUMENT, "the edges are NULL");
    for (uint32_t e = 0; e < edge_count; e++) {
        if (!ts_valid_edge(edges[e], node_count) || (limits && !ts_valid_limits(limits[e])))
            snprintf(input->name, sizeof input->name, "graph: edges[%" PRIu32 "]", e);
        TS_TRY(add_edge(builder, edges[e], limits ? &limits[e] : NULL));
    }
    return TS_OK;
}

ts_code ts_graph_from_limited_edges(uint32_t node_count, const ts_edge *edges,
                                    const ts_edge_limits *limits, uint32_t edge_count,
                                    ts_graph **graph, ts_error *error) {
    *graph = NULL;
    const ts_read_options options = {.max_nodes = TS_MOST_ITEMS, .max_edges = TS_MOST_ITEMS};
    ts_input input = ts_input_named("graph", error);
    ts_builder builder = {.options = &options, .input = &input};
    ts_code code = add_edges(&builder, node_count, edges, limits, edge_count);
    if (code == TS_OK)
        code = ts_builder_finish(&builder, graph);
    ts_builder_free(&builder);
    return code;
}

ts_code ts_graph_from_edges(uint32_t node_count, const ts_edge *edges, uint32_t edge_count,
                            ts_graph **graph, ts_error *error) {
    return ts_graph_from_limited_edges(node_count, edges, NULL, edge_count, graph, error);
}

struct ts_draft {
    ts_builder builder;
    ts_read_options options;
    ts_input input;         /* without a name */
    ts_budget given, tally; /* `tally` takes from `given`, and counts */
    size_t taken, steps;
};

static bool take(void *context, size_t bytes) {
    ts_draft *draft = context;
    bool taken = ts_budget_take(draft->given, bytes);
    draft->taken += taken ? bytes : 0;
    return taken;
}

static void give_back(void *context, size_t bytes) {
    ts_draft *draft = context;
    ts_budget_give_back(draft->given, bytes);
    draft->taken -= bytes;
}

ts_code ts_draft_new(const ts_draft_options *options, ts_draft **draft, ts_error *error) {
    *draft = NULL;
    const ts_draft_options given = options ? *options : (ts_draft_options){0};
    uint64_t key;
    if (getrandom(&key, sizeof key, 0) != sizeof key)
        return TS_FAIL(error, TS_ERR_IO, "the system gives no random numbers");
    size_t bytes = sizeof(ts_draft) + sizeof(ts_graph);
    if (!ts_budget_take(given.budget, bytes))
        return TS_FAIL_MEMORY(error);
    ts_draft *made = malloc(sizeof *made);
    if (!made) {
        ts_budget_give_back(given.budget, bytes);
        return TS_FAIL_MEMORY(error);
    }
    const ts_id_table ids = ts_id_table_new(&made->tally, given.stop, key | 1);
    const ts_list list = {.budget = &made->tally};
    *made = (ts_draft){
        .builder = {&made->options, &made->input, .nodes = ids, .edge_ids = ids, .folded = ids,
                    .edges = list, .limits = list, .warnings = list, .warning_codes = list},
        .options = {.max_nodes = TS_MOST_ITEMS,
                    .max_edges = TS_MOST_ITEMS,
                    .fold_ids = given.fold_ids,
                    .exact_ids = given.exact_ids},
        .input.stop = given.stop,
        .given = given.budget,
        .tally = {take, give_back, made},
        .taken = bytes,
    };
    *draft = made;
    return TS_OK;
}

/* Begins every call that adds something. */
static ts_code admit(ts_draft *draft, ts_text id, ts_error *error) {
    draft->input.error = error;
    draft->steps += TS_MISS_STEPS + id.length;
    if (ts_stop_due(draft->input.stop, &draft->steps))
        return TS_FAIL_STOPPED(error);
    if (id.length && !ts_is_utf8(id))
        return TS_FAIL(error, TS_ERR_ARGUMENT, "an id must be UTF-8 text without NUL");
    return TS_OK;
}

ts_code ts_draft_node(ts_draft *draft, ts_text id, uint32_t *node, ts_error *error) {
    TS_TRY(admit(draft, id, error));
    if (!id.length)
        return TS_FAIL(error, TS_ERR_ARGUMENT, "a node's id is empty");
    return ts_builder_node(&draft->builder, id, node);
}

ts_code ts_draft_edge(ts_draft *draft, ts_edge edge, const ts_edge_limits *limits, ts_text id,
                      ts_error *error) {
    ts_builder *builder = &draft->builder;
    TS_TRY(admit(draft, id, error));
    TS_TRY(add_edge(builder, edge, limits));
    if (!builder->edge_ids.count) {
        if (!id.length)
            return TS_OK;
        /* The edges so far went by their positions. */
        builder->edge_ids.count = (uint32_t)builder->edges.count - 1;
        builder->edge_ids.ids.first = 1;
    }
    TS_TRY(ts_builder_name_edge(builder, id));
    if (!builder->ids_repeat)
        return TS_OK;
    char buffer[TS_ID_BUFFER];
    return TS_FAIL(error, TS_ERR_ARGUMENT,
                   "the edge id \"%s\" is used twice; an edge without one goes by its position",
                   ts_show(id.length ? id : ts_format_whole(builder->edges.count, buffer)).text);
}

ts_code ts_draft_row(ts_draft *draft, uint32_t from, const uint32_t *to, const double *costs,
                     size_t count, ts_error *error) {
    ts_builder *builder = &draft->builder;
    draft->input.error = error;
    TS_TRY(ts_builder_allow_edges(builder, builder->edges.count + count));
    bool plain = from < builder->nodes.count && !builder->edge_ids.count;
    for (size_t i = 0; i < count; i++) {
        ts_edge edge = {from, to[i], costs[i] + 0.0, INFINITY};
        /* The general call polls, makes room and words the faults. */
        if (plain && i % TS_ROW_CELLS_PER_CALL && builder->edges.count < builder->edges.capacity &&
            edge.to < builder->nodes.count &&
            (fabs(edge.cost) <= TS_MAX_VALUE || edge.cost == INFINITY))
            ((ts_edge *)builder->edges.items)[builder->edges.count++] = edge;
        else
            TS_TRY(ts_draft_edge(draft, edge, NULL, (ts_text){0}, error));
    }
    return TS_OK;
}

ts_code ts_draft_finish(ts_draft *draft, ts_graph **graph, ts_error *error) {
    *graph = NULL;
    draft->input.error = error;
    if (ts_stopped(draft->input.stop))
        return TS_FAIL_STOPPED(error);
    TS_TRY(ts_builder_finish(&draft->builder, graph));
    ts_builder_free(&draft->builder);
    (*graph)->budget = draft->given;
    (*graph)->paid_bytes = draft->taken - sizeof *draft;
    draft->taken = sizeof *draft;
    return TS_OK;
}

void ts_draft_free(ts_draft *draft) {
    if (!draft)
        return;
    ts_builder_free(&draft->builder);
    ts_budget_give_back(draft->given, draft->taken);
    free(draft);
}
