/* Nodes and links that one request adds to the graph's. Each added link is free and one-way, and
 * joins a terminal to an added node: it carries the part of that terminal's amount that stays.
 *
 * Partial balance adds two nodes, which take the unused supply and give the unmet demand. That
 * makes it a balanced problem, and the methods see nothing more of it. */
#ifndef TS_SOLVE_OVERLAY_H
#define TS_SOLVE_OVERLAY_H

#include "solve/feasibility.h"

enum {
    TS_UNUSED_NODE,
    TS_UNMET_NODE,
    TS_MOST_ADDED_NODES
};

typedef struct ts_added_node {
    int64_t units;
    int side; /* 1 if its links lead to it from supply, -1 if they lead from it to demand */
} ts_added_node;

typedef struct ts_added_link {
    uint32_t terminal, node;
} ts_added_link;

/* Zeroed, it adds nothing. */
typedef struct ts_overlay {
    uint32_t node_count, link_count;
    ts_added_node nodes[TS_MOST_ADDED_NODES];
    ts_added_link *links; /* by terminal, and at most one for each */
    /* No flow passes between regions. A rank's is region[strong.component[rank]]. */
    ts_condensation strong;
    const int8_t *region;
} ts_overlay;

/* False if `arena` ran out. */
bool ts_overlay_for_shortfall(ts_arena *arena, const ts_terminals *terminals,
                              const ts_condensation *strong, ts_shortfall shortfall,
                              ts_overlay *overlay);

/* Appends the links to `network`, each upwards from its terminal, and sets the added nodes'
 * `units`. There, terminal t is node[t], or t if `node` is NULL, and the added nodes begin at
 * `first`. */
void ts_overlay_append(const ts_overlay *overlay, const uint32_t *node, uint32_t first,
                       ts_network *network, int64_t *units);

static inline int ts_overlay_region(const ts_overlay *overlay, uint32_t rank) {
    return overlay->region ? overlay->region[overlay->strong.component[rank]] : 0;
}

/* ---- Flows ---- */

/* An added link has no capacity, so a terminal may be leaving behind what others sent it. This
 * sends that back, which costs less. `flow` is a forest on the links of `network` and then the
 * added ones, and `units` has one for each of its nodes. False if `scratch` ran out. */
bool ts_overlay_send_back(const ts_overlay *overlay, ts_arena *scratch,
                          const ts_terminals *terminals, const ts_network *network,
                          const int64_t *units, int64_t *flow);

/* ---- Potentials, one per terminal ---- */

typedef struct ts_added_potentials {
    double of[TS_MOST_ADDED_NODES];
} ts_added_potentials;

/* The added nodes' potentials that give the highest bound. The supply with the highest potentials
 * stays, and the demand with the lowest, and these are the levels where that begins. False if
 * `scratch` ran out. */
bool ts_overlay_potentials(const ts_overlay *overlay, ts_arena *scratch,
                           const ts_terminals *terminals, const double *potential,
                           ts_added_potentials *added);
/* Potentials that obey the added links: `potential` itself if there are none, and else a copy in
 * `scratch`, or NULL if that ran out. */
const double *ts_overlay_clip(const ts_overlay *overlay, ts_arena *scratch,
                              const ts_terminals *terminals, ts_added_potentials added,
                              const double *potential);

/* A reader of the answer knows no regions, and drops the highest supply and the lowest demand of
 * all. This moves the regions of `by_rank` apart so that it comes to the same, which is free. */
void ts_overlay_separate(const ts_overlay *overlay, const ts_terminals *terminals,
                         ts_added_potentials added, uint32_t node_count, double *by_rank);

#endif
