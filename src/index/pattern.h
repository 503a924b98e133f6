/* The symbolic factor: which pairs of nodes become linked when nodes are eliminated in order.
 * The Laplacian's factor and the contraction hierarchy both put their numbers on it. */
#ifndef TS_INDEX_PATTERN_H
#define TS_INDEX_PATTERN_H

#include "index/network.h"
#include "index/tuning.h"

/* A supernode that lists some node v. */
struct ts_use {
    uint32_t column, width; /* the supernode's columns before v */
    uint32_t beyond;        /* how many of its nodes are higher than v */
};

/* Column v lists the higher nodes that v is linked to when its turn comes, ascending. Its numbers
 * are entries first[v] up to first[v + 1], and its nodes begin at rows[row_first[v]].
 *
 * A supernode is a run of columns in which each lists just the next and that one's nodes. They
 * share their rows, and their numbers line up for vector instructions. */
typedef struct ts_pattern {
    uint32_t node_count, entry_count, row_count, longest;
    uint32_t *first, *row_first, *rows;
    /* The supernodes that list node v are uses[use_first[v]] up to use_first[v + 1]. */
    uint32_t *use_first;
    struct ts_use *uses;
} ts_pattern;

/* The parent of each rank (the first node of its column), or TS_NONE. `node_at` and `rank` give
 * the order, or are NULL for the network's own. NULL if `scratch` ran out. */
uint32_t *ts_elimination_tree(ts_arena *scratch, const ts_network *network, const uint32_t *node_at,
                              const uint32_t *rank);

/* Sets length[v] to the length of column v, in nearly linear time. The network must be numbered in
 * a postorder of its elimination tree. False if `scratch` ran out. */
bool ts_pattern_count(ts_arena *scratch, const ts_network *network, uint32_t *length);
/* The arrays come from `arena`. False if it or `scratch` ran out. */
bool ts_pattern_build(ts_arena *arena, ts_arena *scratch, const ts_network *network,
                      const uint32_t *length, ts_pattern *pattern);
void ts_pattern_store(ts_pattern *pattern, ts_store *store);

static inline uint32_t ts_pattern_length(const ts_pattern *pattern, uint32_t column) {
    return pattern->first[column + 1] - pattern->first[column];
}

static inline const uint32_t *ts_pattern_rows(const ts_pattern *pattern, uint32_t column) {
    return pattern->rows + pattern->row_first[column];
}

/* Column v's parent in the elimination tree, or TS_NONE. */
static inline uint32_t ts_pattern_parent(const ts_pattern *pattern, uint32_t column) {
    return ts_pattern_length(pattern, column) ? ts_pattern_rows(pattern, column)[0] : TS_NONE;
}

/* The first entry of a use's `column` that lies beyond the using node; the node's own precedes it.
 */
static inline uint32_t ts_entry_beyond(const ts_pattern *pattern, struct ts_use use,
                                       uint32_t column) {
    return pattern->first[column + 1] - use.beyond;
}

static inline const uint32_t *ts_rows_beyond(const ts_pattern *pattern, struct ts_use use) {
    return ts_pattern_rows(pattern, use.column) + ts_pattern_length(pattern, use.column) -
           use.beyond;
}

/* Whether an elimination should ask to stop at this column: long columns take long. */
static inline bool ts_pattern_polls(const ts_pattern *pattern, uint32_t column) {
    return column % (ts_pattern_length(pattern, column) > TS_LONG_COLUMN
                         ? TS_LONG_COLUMNS_PER_POLL
                         : TS_SHORT_COLUMNS_PER_POLL) ==
           0;
}

#endif
