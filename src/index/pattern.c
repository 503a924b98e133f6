/* Node v is in the columns on the tree's paths from its lower neighbours up to itself. */
#include "index/pattern.h"

#include "base/sets.h"
#include <string.h>

uint32_t *ts_elimination_tree(ts_arena *scratch, const ts_network *network, const uint32_t *node_at,
                              const uint32_t *rank) {
    uint32_t *parent = TS_NONES(scratch, network->node_count);
    uint32_t *subtrees = ts_sets_new(scratch, network->node_count);
    if (!parent || !subtrees)
        return NULL;
    for (uint32_t k = 0; k < network->node_count; k++) {
        uint32_t v = node_at ? node_at[k] : k;
        for (uint32_t i = network->first[v]; i < network->first[v + 1]; i++) {
            uint32_t next = rank ? rank[network->incident[i].node] : network->incident[i].node;
            uint32_t top = next < k ? ts_sets_find(subtrees, next) : k;
            if (top != k)
                parent[top] = subtrees[top] = k;
        }
    }
    return parent;
}

/* Each path adds 1 where it starts and takes 1 where it meets the one before, or ends. Sums over
 * subtrees then count the paths through each column. */
bool ts_pattern_count(ts_arena *scratch, const ts_network *network, uint32_t *length) {
    ts_mark mark = ts_arena_mark(scratch);
    uint32_t count = network->node_count;
    uint32_t *parent = ts_elimination_tree(scratch, network, NULL, NULL);
    uint32_t *finished = ts_sets_new(scratch, count);
    uint32_t *previous = TS_NONES(scratch, count);
    if (scratch->failed)
        return false;
    memset(length, 0, count * sizeof *length);
    for (uint32_t v = 0, link = 0; v < count; v++) {
        for (; link < network->link_count && network->low[link] == v; link++) {
            uint32_t row = network->high[link];
            length[v]++;
            length[previous[row] == TS_NONE ? row : ts_sets_find(finished, previous[row])]--;
            previous[row] = v;
        }
        if (parent[v] != TS_NONE) {
            finished[v] = parent[v];
            length[parent[v]] += length[v];
        }
    }
    ts_arena_release(scratch, mark);
    return true;
}

typedef struct supernodes {
    uint32_t *parent;
    uint32_t *start;  /* per column: the first column of its supernode */
    uint32_t *last;   /* per first column */
    uint32_t *filled; /* per first column: rows listed so far */
} supernodes;

static void lay_out(const uint32_t *length, const supernodes *runs, ts_pattern *pattern) {
    for (uint32_t v = 0; v < pattern->node_count; v++) {
        bool continues = v && runs->parent[v - 1] == v && length[v - 1] == length[v] + 1;
        runs->start[v] = continues ? runs->start[v - 1] : v;
        runs->last[runs->start[v]] = v;
        pattern->row_first[v] = continues ? pattern->row_first[v - 1] + 1 : pattern->row_count;
        pattern->row_count += continues ? 0 : length[v];
        pattern->first[v] = pattern->entry_count;
        pattern->entry_count += length[v];
        pattern->longest = length[v] > pattern->longest ? length[v] : pattern->longest;
    }
    pattern->first[pattern->node_count] = pattern->entry_count;
}

/* Adds `row` to the supernodes above `column` that do not have it yet. */
static uint32_t climb(const supernodes *runs, ts_pattern *pattern, uint32_t column, uint32_t row,
                      uint32_t use_count) {
    while (column < row) {
        uint32_t start = runs->start[column], last = runs->last[start];
        uint32_t *rows = pattern->rows + pattern->row_first[start], *filled = &runs->filled[start];
        if (*filled && rows[*filled - 1] == row)
            break;
        rows[(*filled)++] = row;
        pattern->uses[use_count++] = (struct ts_use){start, (last < row ? last + 1 : row) - start,
                                                     ts_pattern_length(pattern, start) - *filled};
        column = runs->parent[last];
    }
    return use_count;
}

bool ts_pattern_build(ts_arena *arena, ts_arena *scratch, const ts_network *network,
                      const uint32_t *length, ts_pattern *pattern) {
    ts_mark mark = ts_arena_mark(scratch);
    uint32_t count = network->node_count;
    supernodes runs = {ts_elimination_tree(scratch, network, NULL, NULL),
                       TS_NEW(scratch, uint32_t, count), TS_NEW(scratch, uint32_t, count),
                       TS_ZEROS(scratch, uint32_t, count)};
    *pattern = (ts_pattern){.node_count = count};
    pattern->first = TS_NEW(arena, uint32_t, (size_t)count + 1);
    pattern->row_first = TS_NEW(arena, uint32_t, count);
    pattern->use_first = TS_ZEROS(arena, uint32_t, (size_t)count + 1);
    if (!runs.parent || arena->failed || scratch->failed)
        return false;
    lay_out(length, &runs, pattern);
    pattern->rows = TS_NEW(arena, uint32_t, pattern->row_count);
    pattern->uses = TS_NEW(arena, struct ts_use, pattern->row_count);
    if (arena->failed)
        return false;
    for (uint32_t row = 0, use_count = 0; row < count; row++) {
        for (uint32_t i = network->first[row]; i < network->first[row + 1]; i++)
            use_count = climb(&runs, pattern, network->incident[i].node, row, use_count);
        pattern->use_first[row + 1] = use_count;
    }
    ts_arena_release(scratch, mark);
    return true;
}

void ts_pattern_store(ts_pattern *pattern, ts_store *store) {
    TS_STORE_VALUE(store, pattern->node_count);
    TS_STORE_VALUE(store, pattern->entry_count);
    TS_STORE_VALUE(store, pattern->row_count);
    TS_STORE_VALUE(store, pattern->longest);
    TS_STORE_ARRAY(store, pattern->first, (size_t)pattern->node_count + 1);
    TS_STORE_ARRAY(store, pattern->row_first, pattern->node_count);
    TS_STORE_ARRAY(store, pattern->rows, pattern->row_count);
    TS_STORE_ARRAY(store, pattern->use_first, (size_t)pattern->node_count + 1);
    TS_STORE_ARRAY(store, pattern->uses, pattern->row_count);
}
