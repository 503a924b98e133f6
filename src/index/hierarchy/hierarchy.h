/* A customizable contraction hierarchy: elimination with (min, +) in place of (+, ×). Between any
 * two nodes, some shortest path climbs by `up` arcs and then descends by `down` arcs. */
#ifndef TS_INDEX_HIERARCHY_HIERARCHY_H
#define TS_INDEX_HIERARCHY_HIERARCHY_H

#include "index/pattern.h"

/* Arcs between node v and higher nodes: first[v] up to first[v + 1]. */
typedef struct ts_arcs {
    uint32_t arc_count;
    uint32_t *first;
    uint32_t *low, *high;
    double *cost;
    uint32_t *path; /* into the hierarchy's paths */
} ts_arcs;

/* A real path: two earlier paths end to end or, with `second` TS_NONE, one crossing of a link. A
 * reference to a path is twice its number, plus 1 if it is walked backwards. */
typedef struct ts_shortcut {
    uint32_t first, second;
} ts_shortcut;

typedef struct ts_hierarchy {
    uint32_t node_count, path_count;
    uint32_t symmetric; /* then `down` shares the arrays of `up` */
    ts_arcs up, down;   /* from v to higher nodes; from higher nodes to v */
    ts_shortcut *paths;
} ts_hierarchy;

typedef struct ts_hierarchy_options {
    bool symmetric; /* the network is */
    /* Of equally cheap paths, keep one with the fewest links. Without that, shortcuts over free
     * links can go round cycles, and double in length at every level. */
    bool free_links;
    /* Drop each shortcut that a path through a higher node equals or beats. It trebles the time to
     * build, and pays when the hierarchy serves more than one request. */
    bool prune;
    /* With `prune`, optional: gets the distance between the ends of each crossing. */
    double *detour;
    /* Optional: a hierarchy of the same links with other costs, and that network. Only the columns
     * that the differences can reach are then searched again. With `symmetric`, it must be so too.
     */
    const ts_hierarchy *earlier;
    const ts_network *earlier_network;
    ts_stop stop;
} ts_hierarchy_options;

/* The arrays come from `arena`. TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_hierarchy_build(ts_arena *arena, ts_arena *scratch, const ts_pattern *pattern,
                           const ts_network *network, const ts_hierarchy_options *options,
                           ts_hierarchy *hierarchy);
void ts_hierarchy_store(ts_hierarchy *hierarchy, ts_store *store);

/* Room for `arc_count` arcs among `node_count` nodes. False if `arena` ran out. */
bool ts_arcs_new(ts_arena *arena, uint32_t node_count, uint32_t arc_count, ts_arcs *arcs);

/* Replaces each label by min over s of label(s) + dist(s, v), or dist(v, s) if `backward`. */
void ts_hierarchy_sweep(const ts_hierarchy *hierarchy, bool backward, double *label);

/* The path of a `down` arc. A symmetric hierarchy lists only the way up. */
static inline uint32_t ts_path_down(const ts_hierarchy *hierarchy, uint32_t arc) {
    return hierarchy->down.path[arc] ^ hierarchy->symmetric;
}

#endif
