#include "api/runs.h"

#include "base/decimal.h"
#include "graph/graph.h"

/* Each step returns where it ended, or NULL if the text is not plain. Most pass a NULL on. */

/* Passes `mark` and the white space after it. Something must follow. */
TS_INLINE const char *pass_mark(const char *at, const char *end, char mark) {
    if (!at || at == end || *at != mark)
        return NULL;
    while (++at < end)
        if (!api_is_space(*at))
            return at;
    return NULL;
}

TS_INLINE const char *pass_amount(const char *at, const char *end, char mark, double most,
                                  double *value) {
    ts_decimal number;
    at = pass_mark(at, end, mark);
    at = at ? ts_pass_decimal(at, end, &number) : NULL;
    if (!at)
        return NULL;
    *value = ts_decimal_value(number);
    return fabs(*value) <= most ? at : NULL;
}

size_t api_run_numbers(api_scanner *scan, double most, double *values, size_t room) {
    const char *at = scan->at, *end = scan->end, *poll = scan->next_poll, *next;
    size_t count = 0;
    for (; count < room && at < poll && (next = pass_amount(at, end, ',', most, &values[count]));
         count++)
        at = next;
    scan->at = at;
    return count;
}

/* Finds ids in one list. `node` is the last one found. */
typedef struct finder {
    const ts_graph *graph;
    uint32_t node;
    bool in_order;
} finder;

TS_INLINE const char *pass_numeric_id(const char *first, const char *end, finder *find) {
    uint64_t number = 0, lowest = find->graph->node_ids.first;
    const char *at = ts_pass_digits(first, end, &number);
    if (at == first || at - first > TS_LARGEST_TEN || (*first == '0' && at - first > 1) ||
        number - lowest >= find->graph->node_count)
        return NULL;
    find->node = (uint32_t)(number - lowest);
    return at;
}

/* A request for most nodes tends to list them in order, and a look at the next one's id saves the
 * hash table's cache misses. Bytes that equal an id are UTF-8, because every id is. */
TS_INLINE const char *pass_named_id(const char *first, const char *end, finder *find) {
    const char *at = first;
    while (at < end && (unsigned char)*at >= ' ' && *at != '"' && *at != '\\')
        at++;
    ts_text id = {first, (size_t)(at - first)}, guess = {0};
    uint32_t next = find->node + 1;
    char buffer[TS_ID_BUFFER];
    if (find->in_order && next < find->graph->node_count)
        guess = ts_graph_node_id(find->graph, next, buffer);
    bool right = guess.bytes && guess.length == id.length && !memcmp(guess.bytes, first, id.length);
    find->node = right ? next : ts_graph_find_node(find->graph, id);
    find->in_order = find->node == next;
    return find->node == TS_NONE ? NULL : at;
}

TS_INLINE const char *pass_quoted_id(const char *at, const char *end, finder *find) {
    if (!at || *at != '"')
        return NULL;
    at = find->graph->node_ids.slot_count ? pass_named_id(at + 1, end, find)
                                          : pass_numeric_id(at + 1, end, find);
    return at && at < end && *at == '"' ? at + 1 : NULL;
}

TS_INLINE const char *pass_key(const char *at, const char *end, const char *key) {
    size_t length = strlen(key);
    return at && (size_t)(end - at) >= length && !memcmp(at, key, length) ? at + length : NULL;
}

TS_INLINE const char *pass_member(const char *at, const char *end, finder *find, double most,
                                  double *value) {
    return pass_amount(pass_quoted_id(at, end, find), end, ':', most, value);
}

TS_INLINE const char *pass_entry(const char *at, const char *end, finder *find, double most,
                                 double *value) {
    at = pass_mark(pass_key(pass_mark(at, end, '{'), end, "\"node\""), end, ':');
    bool bare = at && *at != '"' && !find->graph->node_ids.slot_count;
    at = bare ? pass_numeric_id(at, end, find) : pass_quoted_id(at, end, find);
    at = pass_amount(pass_key(pass_mark(at, end, ','), end, "\"amount\""), end, ':', most, value);
    return at && at < end && *at == '}' ? at + 1 : NULL;
}

size_t api_run_nodes(api_scanner *scan, const api_where *item, double most, api_run run) {
    const char *at = scan->at, *end = scan->end, *poll = scan->next_poll;
    finder find = {.graph = scan->task->graph, .node = run.previous};
    size_t count = 0;
    for (; count < run.room && at < poll; count++) {
        const char *next = pass_mark(at, end, ',');
        next = item->key.bytes ? pass_member(next, end, &find, most, &run.values[count])
                               : pass_entry(next, end, &find, most, &run.values[count]);
        if (!next)
            break;
        run.nodes[count] = find.node;
        at = next;
    }
    scan->at = at;
    return count;
}
