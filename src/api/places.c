#include "api/places.h"

#include "api/runs.h"
#include "base/numbering.h"
#include <string.h>

enum {
    MEMBER_BYTES = 6, /* the least that a node's amount takes in an object: "a":1, */
    FEW_OF_ALL = 256, /* under one node in so many, a bit for every node costs more than hashing */
};

enum {
    NODE,
    LON,
    LAT,
    AMOUNT
};
static const char *const PLACE_FIELDS[] = {"node", "lon", "lat", NULL};
static const char *const ENTRY_FIELDS[] = {"node", "lon", "lat", "amount", NULL};

static ts_text keep_text(api_task *task, ts_text text) {
    size_t length = text.length < API_QUOTED_BYTES ? text.length : API_QUOTED_BYTES;
    const char *copy = text.bytes ? api_grow(task, text.bytes, length, length, 1) : NULL;
    return (ts_text){copy, copy ? length : 0};
}

static void note_unknown(api_task *task, api_unknown *unknown, const api_where *where, ts_text id) {
    if (unknown->count == 0) {
        unknown->ids = api_grow(task, NULL, 0, API_UNKNOWN_SHOWN, sizeof *unknown->ids);
        for (api_where *step = unknown->steps; where; where = where->parent, step++)
            *step = (api_where){where->parent ? step + 1 : NULL, keep_text(task, where->key),
                                where->index};
    }
    if (unknown->ids && unknown->count < API_UNKNOWN_SHOWN)
        unknown->ids[unknown->count] = keep_text(task, id);
    unknown->count++;
}

static uint32_t find_node(api_reader *reader, const api_where *where, ts_text id) {
    uint32_t node = ts_graph_find_node(reader->scan.task->graph, id);
    if (node == TS_NONE)
        note_unknown(reader->scan.task, &reader->unknown_nodes, where, id);
    return node;
}

uint32_t api_read_node(api_reader *reader, const api_where *where) {
    ts_text id;
    return api_read_id(&reader->scan, where, &id) ? find_node(reader, where, id) : TS_NONE;
}

uint32_t api_read_edge(api_reader *reader, const api_where *where) {
    ts_text id;
    if (!api_read_id(&reader->scan, where, &id))
        return TS_NONE;
    uint32_t edge = ts_graph_find_edge(reader->scan.task->graph, id);
    if (edge == TS_NONE)
        note_unknown(reader->scan.task, &reader->unknown_edges, where, id);
    return edge;
}

/* `value` is NULL in a list of places. */
static bool append(api_task *task, api_list *list, uint32_t node, const double *value) {
    if (task->refused)
        return false;
    list->nodes = api_room(task, list->nodes, list->count, &list->node_capacity, sizeof node);
    if (value)
        list->values =
            api_room(task, list->values, list->count, &list->value_capacity, sizeof *value);
    if (task->refused)
        return false;
    if (value)
        list->values[list->count] = *value;
    list->nodes[list->count++] = node;
    return true;
}

static void note_point(api_reader *reader, const api_where *where, const api_list *list,
                       ts_point position) {
    reader->points = api_room(reader->scan.task, reader->points, reader->point_count,
                              &reader->point_capacity, sizeof *reader->points);
    if (reader->points)
        reader->points[reader->point_count++] = (api_point){
            .list = list,
            .field = (where->parent ? where->parent : where)->key.bytes,
            .index = list->count,
            .alone = !where->parent,
            .position = position,
        };
}

/* {"node"} or {"lon", "lat"}, with an "amount" unless `most` is 0. */
static void read_entry(api_reader *reader, const api_where *where, double most, api_list *list) {
    api_scanner *scan = &reader->scan;
    uint32_t node = TS_NONE;
    ts_point position = {0};
    double amount = 0;
    api_fields fields = api_fields_of(scan, where, most > 0 ? ENTRY_FIELDS : PLACE_FIELDS);
    while (api_next_field(&fields)) {
        if (fields.current == NODE)
            node = api_read_node(reader, &fields.where);
        else if (fields.current == AMOUNT)
            api_read_number(scan, &fields.where, -most, most, &amount);
        else /* a latitude beyond 90 is refused when it is snapped, with a better hint */
            api_read_number(scan, &fields.where, -180, 180,
                            fields.current == LON ? &position.x : &position.y);
    }
    unsigned coordinates = 1U << LON | 1U << LAT;
    bool is_point = fields.seen & coordinates;
    if (!api_require(&fields,
                     (is_point ? coordinates : 1U << NODE) | (most > 0 ? 1U << AMOUNT : 0)))
        return;
    if (is_point && fields.seen & 1U << NODE)
        api_fail(scan->task, API_INVALID_REQUEST, where,
                 "Give either \"node\", or \"lon\" and \"lat\", but not both.");
    else if (is_point)
        note_point(reader, where, list, position);
    append(scan->task, list, node, most > 0 ? &amount : NULL);
}

void api_read_place(api_reader *reader, const api_where *where, api_list *list) {
    if (api_peek(&reader->scan) == '{')
        read_entry(reader, where, 0, list);
    else
        append(reader->scan.task, list, api_read_node(reader, where), NULL);
}

void api_read_places(api_reader *reader, const api_where *where, api_list *list) {
    if (!api_expect_array(&reader->scan, where, "node ids or of {\"lon\", \"lat\"}"))
        return;
    for (api_where item = api_enter(&reader->scan, where); api_next(&reader->scan, &item);)
        api_read_place(reader, &item, list);
}

/* These give a node that the list holds twice, or TS_NONE. */

static uint32_t repeat_among_few(api_task *task, const api_list *list) {
    ts_numbering seen = ts_numbering_new(&task->arena, list->count);
    if (task->arena.failed) {
        api_fail_with(task, api_refuse_memory());
        return TS_NONE;
    }
    for (size_t i = 0; i < list->count; i++)
        if (ts_number_of(&seen, list->nodes[i]) != i)
            return list->nodes[i];
    return TS_NONE;
}

static uint32_t find_repeat(api_task *task, const api_list *list) {
    const uint32_t *nodes = list->nodes;
    size_t ascending = 1;
    while (ascending < list->count && nodes[ascending - 1] < nodes[ascending])
        ascending++;
    if (ascending >= list->count)
        return TS_NONE;
    if (list->count < task->graph->node_count / FEW_OF_ALL)
        return repeat_among_few(task, list);
    size_t words = task->graph->node_count / 64 + 1;
    uint64_t *seen = api_grow(task, NULL, 0, words, sizeof *seen);
    if (!seen)
        return TS_NONE;
    memset(seen, 0, words * sizeof *seen);
    for (size_t i = 0; i < list->count; i++) {
        uint64_t bit = UINT64_C(1) << nodes[i] % 64;
        if (seen[nodes[i] / 64] & bit)
            return nodes[i];
        seen[nodes[i] / 64] |= bit;
    }
    return TS_NONE;
}

/* No more than the graph has nodes, or than the rest of the text can hold. */
static size_t most_items(const api_scanner *scan, size_t item_bytes) {
    size_t fitting = (size_t)(scan->end - scan->at) / item_bytes + 1;
    return fitting < scan->task->graph->node_count ? fitting : scan->task->graph->node_count;
}

/* Takes the plain items that follow the list's last, into the room that it has. */
static void run_on(api_scanner *scan, api_where *item, double most, api_list *list) {
    size_t count = list->count;
    api_run run = {list->nodes[count - 1], list->nodes + count, list->values + count,
                   list->node_capacity - count};
    size_t taken = api_run_nodes(scan, item, most, run);
    list->count += taken;
    item->index += taken;
}

static void read_by_id(api_reader *reader, const api_where *where, double most, api_list *list) {
    api_scanner *scan = &reader->scan;
    api_task *task = scan->task;
    list->node_capacity = list->value_capacity = most_items(scan, MEMBER_BYTES);
    list->nodes = api_grow(task, NULL, 0, list->node_capacity, sizeof *list->nodes);
    list->values = api_grow(task, NULL, 0, list->value_capacity, sizeof *list->values);
    for (api_where item = api_enter(scan, where); api_next(scan, &item);) {
        uint32_t node = find_node(reader, &item, item.key);
        double amount;
        if (api_read_number(scan, &item, -most, most, &amount) && node != TS_NONE &&
            append(task, list, node, &amount))
            run_on(scan, &item, most, list);
    }
    uint32_t repeat = task->refused ? TS_NONE : find_repeat(task, list);
    if (repeat == TS_NONE)
        return;
    char buffer[TS_ID_BUFFER];
    api_where twice = {.parent = where, .key = ts_graph_node_id(task->graph, repeat, buffer)};
    api_fail(task, API_INVALID_JSON, &twice,
             "The key \"%.*s\" comes twice. Add its amounts up, or use an array of "
             "{\"node\", \"amount\"}, where repeats add up.",
             API_QUOTED(twice.key));
}

/* The scanner stands at `item`, the first number. */
static void read_dense(api_scanner *scan, api_where *item, double most, api_list *list) {
    size_t nodes = scan->task->graph->node_count, room = most_items(scan, 2);
    list->values = api_grow(scan->task, NULL, 0, room, sizeof *list->values);
    if (!list->values)
        return;
    do {
        size_t next = item->index + 1;
        if (next > room)
            api_read_number(scan, item, -most, most, &(double){0});
        else if (api_read_number(scan, item, -most, most, &list->values[item->index]))
            item->index += api_run_numbers(scan, most, list->values + next, room - next);
    } while (api_next(scan, item));
    list->count = nodes;
    if (!scan->task->refused && item->index != nodes)
        api_fail(scan->task, API_INVALID_REQUEST, item->parent,
                 "The array has %zu numbers, and needs one for each of the %zu nodes, in the order "
                 "of /v1/graph/nodes.",
                 item->index, nodes);
}

void api_read_amounts(api_reader *reader, const api_where *where, double most, api_list *list) {
    api_scanner *scan = &reader->scan;
    if (api_peek(scan) == '{') {
        read_by_id(reader, where, most, list);
        return;
    }
    if (!api_expect_array(scan, where, "amounts, or an object of node id to amount"))
        return;
    for (api_where item = api_enter(scan, where); api_next(scan, &item);) {
        if (item.index == 0 && api_peek(scan) != '{') {
            read_dense(scan, &item, most, list);
            return;
        }
        read_entry(reader, &item, most, list);
        if (!scan->task->refused)
            run_on(scan, &item, most, list);
    }
}
