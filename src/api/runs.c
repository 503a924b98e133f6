#include "api/runs.h"

#include "api/number.h"
#include "graph/graph.h"

/* These steps take `at` up to `end`, and return where they ended or NULL. */

/* Passes `mark` and the white space after it. Something must follow. */
API_INLINE const char *pass_mark(const char *at, const char *end, char mark) {
    if (at == end || *at != mark)
        return NULL;
    while (++at < end)
        if (!api_is_space(*at))
            return at;
    return NULL;
}

API_INLINE const char *pass_amount(const char *at, const char *end, char mark, double most,
                                   double *value) {
    api_decimal number;
    at = pass_mark(at, end, mark);
    at = at ? api_pass_decimal(at, end, &number) : NULL;
    if (!at)
        return NULL;
    *value = api_decimal_value(number);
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

/* The keys start after their opening quote, and end at the closing one. */

API_INLINE const char *pass_numeric_key(const char *first, const char *end, const ts_graph *graph,
                                        uint32_t *node) {
    uint64_t number = 0;
    const char *at = api_pass_digits(first, end, &number);
    if (at == first || at == end || *at != '"' || at - first > API_LARGEST_TEN ||
        (*first == '0' && at - first > 1) || number - graph->node_ids.first >= graph->node_count)
        return NULL;
    *node = (uint32_t)(number - graph->node_ids.first);
    return at;
}

/* A request for most nodes tends to list them in order, and a look at the next one's id saves the
 * hash table's cache misses. Bytes that equal an id are UTF-8, because every id is. */
API_INLINE const char *pass_named_key(const char *first, const char *end, const ts_graph *graph,
                                      uint32_t *node, bool *in_order) {
    const char *at = first;
    while (at < end && (unsigned char)*at >= ' ' && *at != '"' && *at != '\\')
        at++;
    if (at == end || *at != '"')
        return NULL;
    ts_text key = {first, (size_t)(at - first)};
    uint32_t next = *node + 1;
    char buffer[TS_ID_BUFFER];
    ts_text guess = *in_order && next < graph->node_count ? ts_graph_node_id(graph, next, buffer)
                                                          : (ts_text){0};
    bool right =
        guess.bytes && guess.length == key.length && !memcmp(guess.bytes, first, key.length);
    *node = right ? next : ts_graph_find_node(graph, key);
    *in_order = *node == next;
    return *node == TS_NONE ? NULL : at;
}

size_t api_run_members(api_scanner *scan, double most, uint32_t previous, uint32_t *nodes,
                       double *values, size_t room) {
    const ts_graph *graph = scan->task->graph;
    const char *at = scan->at, *end = scan->end, *poll = scan->next_poll;
    bool named = graph->node_ids.slot_count, in_order = false;
    uint32_t node = previous;
    size_t count = 0;
    for (; count < room && at < poll; count++) {
        const char *next = pass_mark(at, end, ',');
        if (!next || *next != '"')
            break;
        next = named ? pass_named_key(next + 1, end, graph, &node, &in_order)
                     : pass_numeric_key(next + 1, end, graph, &node);
        next = next ? pass_amount(next + 1, end, ':', most, &values[count]) : NULL;
        if (!next)
            break;
        nodes[count] = node;
        at = next;
    }
    scan->at = at;
    return count;
}
