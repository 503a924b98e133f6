#include "graph/builder.h"

#include "graph/similar.h"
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

ts_code ts_builder_failure(const ts_builder *builder, ts_code code) {
    if (code == TS_ERR_TOO_LARGE)
        return TS_REFUSE(builder->input, code, "the ids take more than 4 GiB");
    if (code == TS_ERR_STOPPED)
        return TS_FAIL_STOPPED(builder->input->error);
    return code == TS_OK ? TS_OK : TS_NO_MEMORY(builder->input);
}

static ts_code add_id(const ts_builder *builder, ts_id_table *table, ts_text id, uint32_t *item) {
    ts_code code = ts_id_table_add(table, id, item);
    return code == TS_OK ? TS_OK : ts_builder_failure(builder, code);
}

ts_code ts_builder_node(ts_builder *builder, ts_text id, uint32_t *node) {
    if (!id.length)
        return TS_BAD_FILE(builder->input, "a node's id is empty");
    if (!ts_is_ascii(id))
        TS_TRY(ts_input_decode(builder->input, &id));
    uint32_t count = builder->nodes.count;
    if (builder->options->fold_ids) {
        ts_fold_buffer buffer;
        TS_TRY(add_id(builder, &builder->folded, ts_fold(id, &buffer), node));
        if (*node < count)
            return TS_OK;
    }
    TS_TRY(add_id(builder, &builder->nodes, id, node));
    return *node < count ? TS_OK : ts_builder_allow_nodes(builder, builder->nodes.count);
}

uint32_t ts_builder_find_node(const ts_builder *builder, ts_text id) {
    ts_fold_buffer buffer;
    const ts_id_table *table = builder->folded.count ? &builder->folded : &builder->nodes;
    return ts_ids_find(&table->ids, table->count,
                       builder->options->fold_ids ? ts_fold(id, &buffer) : id);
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
    /* Such ids fold to themselves. */
    ts_id_table_free(&builder->folded);
    for (uint32_t v = 0, same; builder->options->fold_ids && v < builder->nodes.count; v++)
        TS_TRY(add_id(builder, &builder->folded, ts_format_whole(numbers[v], buffer), &same));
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
    ts_id_table_free(&spare);
    free(rank);
    free(numbers);
    return code;
}

ts_code ts_builder_pad(const ts_builder *builder, ts_list *list, size_t count, const void *filler,
                       size_t size) {
    while (list->count < count)
        if (!ts_list_append(list, filler, 1, size))
            return TS_NO_MEMORY(builder->input);
    return TS_OK;
}

static ts_code check_point(const ts_builder *builder, ts_point point) {
    if (ts_valid_point(point, false))
        return TS_OK;
    return TS_BAD_FILE(builder->input, "the position (%g, %g) is out of range", point.x, point.y);
}

ts_code ts_builder_place(ts_builder *builder, uint32_t node, ts_point point) {
    TS_TRY(check_point(builder, point));
    TS_TRY(ts_builder_pad(builder, &builder->points, (size_t)node + 1, &(ts_point){NAN, NAN},
                          sizeof point));
    ts_point *place = (ts_point *)builder->points.items + node;
    if (!isnan(place->x) && (place->x != point.x || place->y != point.y)) {
        char buffer[TS_ID_BUFFER];
        return TS_BAD_FILE(builder->input, "node \"%s\" already has another position",
                           ts_show(ts_ids_get(&builder->nodes.ids, node, buffer)).text);
    }
    *place = point;
    return TS_OK;
}

ts_code ts_builder_amount(ts_builder *builder, uint32_t node, double net) {
    double size = fabs(net);
    if (!(size <= TS_MAX_VALUE))
        return TS_BAD_FILE(builder->input, "the amount %g is above the largest allowed, %g", size,
                           TS_MAX_VALUE);
    builder->has_amounts = true;
    struct ts_side_lists *side = net > 0 ? &builder->supply : &builder->demand;
    if (side->nodes.count == TS_MOST_ITEMS)
        return TS_REFUSE(builder->input, TS_ERR_TOO_LARGE, "there are too many amounts");
    bool added = size == 0 || (TS_PUSH(&side->nodes, node) && TS_PUSH(&side->values, size));
    return added ? TS_OK : TS_NO_MEMORY(builder->input);
}

ts_code ts_builder_check_cost(const ts_builder *builder, ts_text word, double cost) {
    if (fabs(cost) > TS_MAX_VALUE)
        return TS_BAD_FILE(builder->input, "the cost %s is above the largest allowed, %g%s",
                           ts_show(word).text, TS_MAX_VALUE, cost < 0 ? ", in size" : "");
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
    if ((edge.cost < 0 || edge.reverse_cost < 0) && edge.cost < INFINITY &&
        edge.reverse_cost < INFINITY)
        return TS_BAD_FILE(builder->input,
                           "the cost %g is negative, which only a one-way edge's may be",
                           fmin(edge.cost, edge.reverse_cost));
    ts_edge *added = ts_list_add(&builder->edges, 1, sizeof edge);
    if (!added)
        return TS_NO_MEMORY(builder->input);
    *added = edge;
    return TS_OK;
}

static ts_code check_limits(const ts_builder *builder, ts_edge_limits limits) {
    const ts_input *input = builder->input;
    double least = fmin(limits.capacity, limits.reverse_capacity);
    if (least < 0 || limits.minimum < 0)
        return TS_BAD_FILE(input, "the %s %.15g is negative; --ignore-capacities drops all limits",
                           least < 0 ? "capacity" : "minimum", least < 0 ? least : limits.minimum);
    if (limits.minimum > fmin(limits.capacity, TS_MAX_VALUE))
        return TS_BAD_FILE(input, "the minimum %.15g is above the %s, %.15g", limits.minimum,
                           limits.capacity < INFINITY ? "capacity" : "largest allowed",
                           fmin(limits.capacity, TS_MAX_VALUE));
    const ts_edge *edges = builder->edges.items;
    if (limits.minimum > 0 && edges[builder->edges.count - 1].cost == INFINITY)
        return TS_BAD_FILE(input, "the minimum %.15g is on a closed edge", limits.minimum);
    return TS_OK;
}

/* Files write 1e100 and the like for no capacity. Adding 0 takes the sign off a zero. */
static double capacity_or_none(double capacity) {
    return capacity <= TS_MAX_VALUE ? capacity + 0.0 : INFINITY;
}

ts_code ts_builder_limit_edge(ts_builder *builder, ts_edge_limits limits) {
    if (isnan(limits.reverse_capacity))
        limits.reverse_capacity = limits.capacity;
    limits = (ts_edge_limits){capacity_or_none(limits.capacity),
                              capacity_or_none(limits.reverse_capacity),
                              isnan(limits.minimum) ? 0 : limits.minimum + 0.0};
    if (!ts_any_limit(limits) && limits.minimum == 0)
        return TS_OK;
    if (builder->options->ignore_capacities) {
        builder->limits_ignored = true;
        return TS_OK;
    }
    if (!ts_valid_limits(limits) || limits.minimum > 0)
        TS_TRY(check_limits(builder, limits));
    TS_TRY(ts_builder_pad(builder, &builder->limits, builder->edges.count - 1, &TS_NO_LIMITS,
                          sizeof limits));
    return TS_PUSH(&builder->limits, limits) ? TS_OK : TS_NO_MEMORY(builder->input);
}

ts_code ts_builder_name_edge(ts_builder *builder, ts_text id) {
    if (builder->ids_repeat)
        return TS_OK;
    char buffer[TS_ID_BUFFER];
    if (!id.length)
        id = ts_format_whole(builder->edges.count, buffer);
    uint32_t edge;
    TS_TRY(ts_input_decode(builder->input, &id));
    TS_TRY(add_id(builder, &builder->edge_ids, id, &edge));
    builder->ids_repeat = builder->edge_ids.count != builder->edges.count;
    if (builder->ids_repeat)
        ts_id_table_free(&builder->edge_ids);
    return TS_OK;
}

ts_code ts_builder_bend(ts_builder *builder, ts_point point) {
    TS_TRY(check_point(builder, point));
    if (builder->shape.count == UINT32_MAX)
        return TS_REFUSE(builder->input, TS_ERR_TOO_LARGE, "the edges have too many bends");
    uint32_t next = (uint32_t)builder->shape.count;
    TS_TRY(
        ts_builder_pad(builder, &builder->shape_first, builder->edges.count, &next, sizeof next));
    return TS_PUSH(&builder->shape, point) ? TS_OK : TS_NO_MEMORY(builder->input);
}

ts_code ts_builder_doubt(ts_builder *builder, ts_warning_code code, const char *format, ...) {
    char text[TS_LONGEST_WARNING], warning[sizeof text];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    ts_copy_printable(ts_text_of(text), warning, sizeof warning);
    uint8_t stored_code = (uint8_t)code;
    bool added = ts_list_append(&builder->warnings, warning, strlen(warning) + 1, 1) &&
                 TS_PUSH(&builder->warning_codes, stored_code);
    return added ? TS_OK : TS_NO_MEMORY(builder->input);
}

ts_code ts_builder_fact(ts_builder *builder, const char *name, ts_text value) {
    ts_list *facts = &builder->facts;
    for (size_t at = 0, strings = 0; at < facts->count; strings++) {
        const char *string = (const char *)facts->items + at;
        if (strings % 2 == 0 && strcmp(string, name) == 0)
            return TS_OK;
        at += strlen(string) + 1;
    }
    ts_shown shown = ts_show_name(value);
    bool added = !value.length || (ts_list_append(facts, name, strlen(name) + 1, 1) &&
                                   ts_list_append(facts, shown.text, strlen(shown.text) + 1, 1));
    return added ? TS_OK : TS_NO_MEMORY(builder->input);
}

ts_code ts_builder_column(ts_builder *builder, const char *role, ts_text name) {
    ts_shown marked;
    snprintf(marked.text, sizeof marked.text, "%c%s", TS_COLUMN_MARK, role);
    return ts_builder_fact(builder, marked.text, name);
}
