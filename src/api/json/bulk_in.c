#include "api/json/bulk_in.h"

#include "base/decimal.h"

/* `quoted` is a string as it is written. */
static bool decode(api_scanner *scan, ts_text quoted, ts_text *text) {
    if (api_refused(scan->task))
        return false;
    *text = (ts_text){quoted.bytes + 1, quoted.length - 2};
    if (!memchr(text->bytes, '\\', text->length))
        return true;
    const json_t *string = api_load_scalar(scan, quoted);
    if (string)
        *text = (ts_text){json_string_value(string), json_string_length(string)};
    return string != NULL;
}

bool api_scan_string(api_scanner *scan, ts_text *text) {
    return decode(scan, api_skip(scan), text);
}

bool api_scan_number(api_scanner *scan, double *number) {
    const char *first = scan->at;
    ts_decimal decimal;
    scan->at = ts_pass_decimal(first, scan->end, &decimal);
    *number = ts_decimal_value(decimal);
    if (!isnan(*number))
        return true;
    const json_t *real = api_load_scalar(scan, (ts_text){first, (size_t)(scan->at - first)});
    *number = json_real_value(real);
    return real != NULL;
}

api_items api_items_of(const api_value *list) {
    api_scanner *scan = list->scan;
    const api_heap *heap = &scan->task->heap;
    api_where first = {&list->where, {*scan->at == '{' ? "" : NULL, 0}, SIZE_MAX};
    api_descend(scan);
    return (api_items){{scan, NULL, true, first}, ts_arena_mark(&heap->arena), heap->loaded_bytes};
}

bool api_next_item(api_items *items) {
    api_scanner *scan = items->item.scan;
    api_where *where = &items->item.where;
    api_heap *heap = &scan->task->heap;
    ts_text key;
    if (!api_advance(scan, ++where->index == 0, where->key.bytes ? &key : NULL) ||
        api_refused(scan->task))
        return false;
    if (heap->loaded_bytes != items->loaded_bytes) {
        ts_arena_release(&heap->arena, items->mark);
        heap->loaded_bytes = items->loaded_bytes;
    }
    return !where->key.bytes || decode(scan, key, &where->key);
}

/* ---- Runs. Each step returns where it ended, or NULL if the text has another form, and passes a
 * NULL on. The list's closing bracket stops them all. ---- */

/* Passes `mark` and the white space after it. */
TS_INLINE const char *pass_mark(const char *at, char mark) {
    if (!at || *at != mark)
        return NULL;
    while ((unsigned char)*++at <= ' ')
        continue;
    return at;
}

TS_INLINE const char *pass_amount(const char *at, const char *end, double most, double *value) {
    ts_decimal number;
    if (!at || !(at = ts_pass_decimal(at, end, &number)))
        return NULL;
    *value = ts_decimal_value(number);
    return fabs(*value) <= most ? at : NULL;
}

size_t api_run_numbers(api_items *items, double most, double *values, size_t room) {
    api_scanner *scan = items->item.scan;
    const char *at = scan->at, *end = scan->end, *pause = scan->pause, *next;
    size_t count = 0;
    for (; count < room && at < pause; count++, at = next)
        if (!(next = pass_amount(pass_mark(at, ','), end, most, &values[count])))
            break;
    scan->at = at;
    items->item.where.index += count;
    return count;
}

/* Finds ids in one list. `node` is the last one found. */
typedef struct finder {
    const ts_graph *graph;
    ts_id_list ids;
    uint32_t node;
    bool in_order;
} finder;

TS_INLINE const char *pass_numeric_id(const char *first, const char *end, finder *find) {
    uint64_t number = 0;
    const char *at = ts_pass_digits(first, end, &number);
    if (at == first || at - first > TS_LARGEST_TEN || (*first == '0' && at - first > 1) ||
        number - find->ids.first >= find->ids.count)
        return NULL;
    find->node = (uint32_t)(number - find->ids.first);
    return at;
}

/* A request for most nodes tends to list them in order, and a look at the next one's id saves the
 * hash table's cache misses. */
TS_INLINE const char *pass_named_id(const char *first, finder *find) {
    const char *at = first;
    while (*at != '"' && *at != '\\')
        at++;
    ts_text id = {first, (size_t)(at - first)};
    uint32_t next = find->node + 1;
    const uint32_t *start = find->ids.start;
    bool right = find->in_order && next < find->ids.count &&
                 start[next + 1] - start[next] == id.length &&
                 !memcmp(find->ids.text + start[next], first, id.length);
    find->node = right ? next : ts_graph_find_node(find->graph, id);
    find->in_order = find->node == next;
    return find->node == TS_NONE ? NULL : at;
}

TS_INLINE const char *pass_id(const char *at, const char *end, finder *find) {
    if (!at || *at != '"')
        return at && !find->ids.start ? pass_numeric_id(at, end, find) : NULL;
    at = find->ids.start ? pass_named_id(at + 1, find) : pass_numeric_id(at + 1, end, find);
    return at && *at == '"' ? at + 1 : NULL;
}

TS_INLINE const char *pass_key(const char *at, const char *end, const char *key) {
    size_t length = strlen(key);
    bool there = at && (size_t)(end - at) >= length && !memcmp(at, key, length);
    return there ? pass_mark(at + length, ':') : NULL;
}

TS_INLINE const char *pass_entry(const char *at, const char *end, finder *find, double most,
                                 double *value) {
    at = pass_id(pass_key(pass_mark(at, '{'), end, "\"node\""), end, find);
    at = pass_amount(pass_key(pass_mark(at, ','), end, "\"amount\""), end, most, value);
    return at && *at == '}' ? at + 1 : NULL;
}

size_t api_run_amounts(api_items *items, double most, api_amount_run run) {
    api_scanner *scan = items->item.scan;
    const char *at = scan->at, *end = scan->end, *pause = scan->pause, *next;
    finder find = {scan->task->graph, ts_graph_node_ids(scan->task->graph), run.previous, false};
    bool members = items->item.where.key.bytes;
    size_t count = 0;
    for (; count < run.room && at < pause; count++, at = next) {
        double *value = &run.values[count];
        next = pass_mark(at, ',');
        next = members ? pass_amount(pass_mark(pass_id(next, end, &find), ':'), end, most, value)
                       : pass_entry(next, end, &find, most, value);
        if (!next)
            break;
        run.nodes[count] = find.node;
    }
    scan->at = at;
    items->item.where.index += count;
    return count;
}

TS_INLINE const char *pass_space(const char *at) {
    while (at && (unsigned char)*at <= ' ')
        at++;
    return at;
}

/* A string without escapes, or the digits that a number begins with. */
TS_INLINE const char *pass_name(const char *first, ts_text *name) {
    if (!first)
        return NULL;
    bool quoted = *first == '"';
    const char *at = first += quoted;
    while (quoted ? *at != '"' && *at != '\\' : *at >= '0' && *at <= '9')
        at++;
    *name = (ts_text){first, (size_t)(at - first)};
    return at == first || (quoted && *at != '"') ? NULL : at + quoted;
}

TS_INLINE const char *pass_limit(const char *at, const char *end, double *limit) {
    if (at && *at == 'n')
        return at + strlen("null");
    at = pass_amount(at, end, TS_MAX_VALUE, limit);
    return at && *limit >= 0 ? at : NULL;
}

enum {
    HAS_FROM = 1,
    HAS_TO = 2,
    HAS_COST = 4,
    HAS_CAPACITY = 8,
    HAS_MINIMUM = 16,
    HAS_ID = 32,
    HAS_ENOUGH = HAS_FROM | HAS_TO | HAS_COST,
};

/* Gives the field's bit. */
TS_INLINE unsigned pass_edge_field(const char **at, const char *end, api_plain_edge *edge) {
    const char *value;
    if ((value = pass_key(*at, end, "\"from\""))) {
        *at = pass_name(value, &edge->from);
        return HAS_FROM;
    }
    if ((value = pass_key(*at, end, "\"to\""))) {
        *at = pass_name(value, &edge->to);
        return HAS_TO;
    }
    if ((value = pass_key(*at, end, "\"cost\""))) {
        *at = pass_amount(value, end, TS_MAX_VALUE, &edge->cost);
        return HAS_COST;
    }
    if ((value = pass_key(*at, end, "\"capacity\""))) {
        *at = pass_limit(value, end, &edge->capacity);
        return HAS_CAPACITY;
    }
    if ((value = pass_key(*at, end, "\"minimum\""))) {
        *at = pass_limit(value, end, &edge->minimum);
        return HAS_MINIMUM;
    }
    *at = pass_name(pass_key(*at, end, "\"id\""), &edge->id);
    return HAS_ID;
}

bool api_run_edge(api_items *items, api_plain_edge *edge) {
    api_scanner *scan = items->item.scan;
    const char *at = scan->at < scan->pause ? pass_mark(pass_mark(scan->at, ','), '{') : NULL;
    for (unsigned seen = 0; at; at = pass_mark(at, ',')) {
        unsigned field = pass_edge_field(&at, scan->end, edge);
        at = pass_space(at);
        if (!at || seen & field)
            return false;
        seen |= field;
        if (*at == '}' && (seen & HAS_ENOUGH) == HAS_ENOUGH) {
            scan->at = at + 1;
            items->item.where.index++;
            return true;
        }
    }
    return false;
}
