/* The shortcut hierarchy: elimination with (min, +) in place of (+, ×). Between any two nodes,
 * some shortest path climbs by `up` arcs and then descends by `down` arcs. */
#ifndef TS_ORACLE_HIERARCHY_H
#define TS_ORACLE_HIERARCHY_H

#include "oracle/pattern.h"

/* Arcs between node v and higher nodes: first[v] up to first[v + 1]. */
typedef struct ts_ladder {
    uint32_t arc_count;
    uint32_t *first;
    uint32_t *low, *high;
    double *cost;
    uint32_t *path; /* into the hierarchy's paths */
} ts_ladder;

/* A real path: two earlier paths end to end or, with `second` TS_NONE, one crossing of a link. A
 * crossing, like a reference to a path, is twice its number, plus 1 if it runs downwards. */
typedef struct ts_shortcut {
    uint32_t first, second;
} ts_shortcut;

typedef struct ts_hierarchy {
    uint32_t node_count, path_count;
    uint32_t symmetric; /* then `down` shares the arrays of `up` */
    ts_ladder up, down; /* from v to higher nodes; from higher nodes to v */
    ts_shortcut *paths;
} ts_hierarchy;

#endif
