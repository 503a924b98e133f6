#include "graph/builder.h"

#include "graph/spatial.h"
#include "graph/stored.h"
#include "graph/tuning.h"
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static ts_code allow(const ts_builder *builder, uint64_t count, uint32_t limit, const char *items) {
    limit = limit < TS_MOST_ITEMS ? limit : TS_MOST_ITEMS;
    if (count <= limit)
        return TS_OK;
    return TS_REFUSE(builder->input, TS_ERR_TOO_LARGE,
                     "%" PRIu64 " %s are over the limit of %" PRIu32 " (max-%s)", count, items,
                     limit, items);
}

ts_code ts_builder_allow_nodes(const ts_builder *builder, uint64_t count) {
    uint32_t limit = builder->options->max_nodes;
    return allow(builder, count, limit ? limit : TS_DEFAULT_MAX_NODES, "nodes");
}

ts_code ts_builder_allow_edges(const ts_builder *builder, uint64_t count) {
    uint32_t limit = builder->options->max_edges;
    return allow(builder, count, limit ? limit : TS_DEFAULT_MAX_EDGES, "edges");
}

ts_code ts_builder_number_nodes(ts_builder *builder, uint64_t first, uint64_t count) {
    TS_TRY(ts_builder_allow_nodes(builder, count));
    builder->nodes.ids.first = first;
    builder->nodes.count = (uint32_t)count;
    return TS_OK;
}

static ts_code add_id(const ts_builder *builder, ts_id_table *table, ts_text id, uint32_t *item) {
    ts_code code = ts_id_table_add(table, id, item);
    if (code == TS_ERR_TOO_LARGE)
        return TS_REFUSE(builder->input, code, "the ids take more than 4 GiB");
    return code == TS_OK ? TS_OK : TS_NO_MEMORY(builder->input);
}

ts_code ts_builder_node(ts_builder *builder, ts_text id, uint32_t *node) {
    if (!id.length)
        return TS_BAD_FILE(builder->input, "a node's id is empty");
    TS_TRY(ts_input_decode(builder->input, &id));
    TS_TRY(add_id(builder, &builder->nodes, id, node));
    return ts_builder_allow_nodes(builder, builder->nodes.count);
}

static ts_code renumber(ts_builder *builder, uint64_t *numbers, uint32_t *rank,
                        ts_id_table *sorted) {
    const ts_id_table *nodes = &builder->nodes;
    char buffer[TS_ID_BUFFER];
    for (uint32_t v = 0; v < nodes->count; v++)
        if (!ts_parse_canonical(ts_ids_get(&nodes->ids, v, buffer), &numbers[v]))
            return TS_OK;
    if (!ts_sort_keys(numbers, nodes->count, 0))
        return TS_NO_MEMORY(builder->input);
    for (uint32_t v = 0; v < nodes->count; v++) {
        ts_text id = ts_format_whole(numbers[v], buffer);
        TS_TRY(add_id(builder, sorted, id, &rank[ts_ids_find(&nodes->ids, nodes->count, id)]));
    }
    ts_edge *edges = builder->edges.items;
    for (size_t e = 0; e < builder->edges.count; e++) {
        edges[e].from = rank[edges[e].from];
        edges[e].to = rank[edges[e].to];
    }
    ts_id_table unsorted = builder->nodes;
    builder->nodes = *sorted;
    *sorted = unsorted;
    return TS_OK;
}

ts_code ts_builder_sort_nodes(ts_builder *builder) {
    if (!builder->nodes.ids.slot_count)
        return TS_OK;
    uint64_t *numbers = calloc(builder->nodes.count, sizeof *numbers);
    uint32_t *rank = calloc(builder->nodes.count, sizeof *rank);
    ts_id_table spare = {0};
    ts_code code =
        numbers && rank ? renumber(builder, numbers, rank, &spare) : TS_NO_MEMORY(builder->input);
    ts_ids_free(&spare.ids);
    free(rank);
    free(numbers);
    return code;
}

/* Lengthens `list` to `count` items, with copies of `filler`. */
static ts_code pad(const ts_builder *builder, ts_list *list, size_t count, const void *filler,
                   size_t size) {
    while (list->count < count)
        if (!ts_list_append(list, filler, 1, size))
            return TS_NO_MEMORY(builder->input);
    return TS_OK;
}

static ts_code pad_points(ts_builder *builder, size_t count) {
    return pad(builder, &builder->points, count, &(ts_point){NAN, NAN}, sizeof(ts_point));
}

static ts_code pad_shape_first(ts_builder *builder, size_t count) {
    uint32_t next = (uint32_t)builder->shape.count;
    return pad(builder, &builder->shape_first, count, &next, sizeof next);
}

static ts_code check_point(const ts_builder *builder, ts_point point) {
    if (ts_valid_point(point, false))
        return TS_OK;
    return TS_BAD_FILE(builder->input, "the position (%g, %g) is out of range", point.x, point.y);
}

ts_code ts_builder_place(ts_builder *builder, uint32_t node, ts_point point) {
    TS_TRY(check_point(builder, point));
    TS_TRY(pad_points(builder, (size_t)node + 1));
    ts_point *place = (ts_point *)builder->points.items + node;
    if (!isnan(place->x) && (place->x != point.x || place->y != point.y)) {
        char buffer[TS_ID_BUFFER];
        return TS_BAD_FILE(builder->input, "node \"%s\" already has another position",
                           ts_show(ts_ids_get(&builder->nodes.ids, node, buffer)).text);
    }
    *place = point;
    return TS_OK;
}

ts_code ts_builder_check_cost(const ts_builder *builder, ts_text word, double cost) {
    if (cost < 0)
        return TS_BAD_FILE(builder->input, "the cost %s is negative", ts_show(word).text);
    if (cost > TS_MAX_VALUE)
        return TS_BAD_FILE(builder->input, "the cost %s is above the largest allowed, %g",
                           ts_show(word).text, TS_MAX_VALUE);
    return TS_OK;
}

ts_code ts_builder_cost(const ts_builder *builder, ts_text word, double *cost) {
    TS_TRY(ts_input_real(builder->input, word, "cost", cost));
    return ts_builder_check_cost(builder, word, *cost);
}

ts_code ts_builder_edge(ts_builder *builder, ts_edge edge) {
    TS_TRY(ts_builder_allow_edges(builder, builder->edges.count + 1));
    if (builder->options->direction == TS_UNDIRECTED)
        edge.cost = edge.reverse_cost = fmin(edge.cost, edge.reverse_cost);
    ts_edge *added = ts_list_add(&builder->edges, 1, sizeof edge);
    if (!added)
        return TS_NO_MEMORY(builder->input);
    *added = edge;
    return TS_OK;
}

ts_code ts_builder_name_edge(ts_builder *builder, ts_text id) {
    char buffer[TS_ID_BUFFER];
    if (!id.length)
        id = ts_format_whole(builder->edges.count, buffer);
    uint32_t edge;
    TS_TRY(ts_input_decode(builder->input, &id));
    TS_TRY(add_id(builder, &builder->edge_ids, id, &edge));
    if (builder->edge_ids.count == builder->edges.count)
        return TS_OK;
    return TS_BAD_FILE(builder->input,
                       "the edge id \"%s\" is used twice; --columns id= numbers the edges instead",
                       ts_show(id).text);
}

ts_code ts_builder_bend(ts_builder *builder, ts_point point) {
    TS_TRY(check_point(builder, point));
    if (builder->shape.count == UINT32_MAX)
        return TS_REFUSE(builder->input, TS_ERR_TOO_LARGE, "the edges have too many bends");
    TS_TRY(pad_shape_first(builder, builder->edges.count));
    return TS_PUSH(&builder->shape, point) ? TS_OK : TS_NO_MEMORY(builder->input);
}

ts_code ts_builder_warn(ts_builder *builder, const char *format, ...) {
    char warning[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(warning, sizeof warning, format, arguments);
    va_end(arguments);
    bool added = ts_list_append(&builder->warnings, warning, strlen(warning) + 1, 1);
    return added ? TS_OK : TS_NO_MEMORY(builder->input);
}

/* Counts the known points, and clears `degrees` if one lies off the globe. */
static size_t survey(const ts_list *list, bool *degrees) {
    const ts_point *points = list->items;
    size_t known = 0;
    for (size_t i = 0; i < list->count; i++) {
        known += isnan(points[i].x) ? 0 : 1;
        *degrees = *degrees && (isnan(points[i].x) || ts_valid_point(points[i], true));
    }
    return known;
}

static ts_code complete_positions(ts_builder *builder) {
    size_t placed = survey(&builder->points, &builder->geographic);
    if (!placed) {
        builder->geographic = false;
        builder->shape.count = 0;
        return TS_OK;
    }
    TS_TRY(pad_points(builder, builder->nodes.count));
    if (survey(&builder->shape, &builder->geographic))
        TS_TRY(pad_shape_first(builder, builder->edges.count + 1));
    if (placed == builder->nodes.count)
        return TS_OK;
    return ts_builder_warn(builder, "%zu of %" PRIu32 " nodes have no position",
                           builder->nodes.count - placed, builder->nodes.count);
}

/* Numbered nodes cost a file nothing to declare, but the index needs memory for each. */
static ts_code allow_idle_nodes(const ts_builder *builder) {
    uint64_t limit = 2 * (uint64_t)builder->edges.count + TS_DEFAULT_MAX_IDLE_NODES;
    if (builder->options->max_nodes || builder->nodes.count <= limit)
        return TS_OK;
    return TS_REFUSE(builder->input, TS_ERR_TOO_LARGE,
                     "%" PRIu32 " nodes are over the limit of %" PRIu64
                     " for %zu edges; set max-nodes if that is right",
                     builder->nodes.count, limit, builder->edges.count);
}

static bool move_into(ts_builder *builder, ts_graph *graph) {
    graph->node_count = builder->nodes.count;
    graph->edge_count = (uint32_t)builder->edges.count;
    graph->geographic = builder->geographic;
    graph->shape_count = (uint32_t)builder->shape.count;
    graph->warning_bytes = (uint32_t)builder->warnings.count;
    graph->edges = ts_list_take(&builder->edges, sizeof *graph->edges);
    graph->points = ts_list_take(&builder->points, sizeof *graph->points);
    graph->warnings = ts_list_take(&builder->warnings, 1);
    graph->node_ids = ts_id_table_take(&builder->nodes);
    graph->edge_ids.first = 1;
    if (builder->edge_ids.count)
        graph->edge_ids = ts_id_table_take(&builder->edge_ids);
    if (graph->shape_count) {
        graph->shape_first = ts_list_take(&builder->shape_first, sizeof *graph->shape_first);
        graph->shape = ts_list_take(&builder->shape, sizeof *graph->shape);
    }
    if (!builder->attribution)
        return true;
    graph->attribution_bytes = (uint32_t)strlen(builder->attribution) + 1;
    graph->attribution = strdup(builder->attribution);
    return graph->attribution != NULL;
}

ts_code ts_builder_finish(ts_builder *builder, ts_graph **graph) {
    builder->input->line = 0;
    TS_TRY(allow_idle_nodes(builder));
    TS_TRY(complete_positions(builder));
    ts_graph *built = calloc(1, sizeof *built);
    if (!built || !move_into(builder, built) || !ts_spatial_build(built)) {
        ts_graph_free(built);
        return TS_NO_MEMORY(builder->input);
    }
    built->fingerprint = ts_graph_hash(built);
    *graph = built;
    return TS_OK;
}

void ts_builder_free(ts_builder *builder) {
    ts_ids_free(&builder->nodes.ids);
    ts_ids_free(&builder->edge_ids.ids);
    free(builder->edges.items);
    free(builder->points.items);
    free(builder->shape_first.items);
    free(builder->shape.items);
    free(builder->warnings.items);
}
