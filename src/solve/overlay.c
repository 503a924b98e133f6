#include "solve/overlay.h"

#include "base/numbers.h"
#include "base/random.h"
#include "solve/send_back.h"
#include <math.h>
#include <stdlib.h>

bool ts_overlay_for_shortfall(ts_arena *arena, const ts_terminals *terminals,
                              const ts_condensation *strong, ts_shortfall shortfall,
                              ts_overlay *overlay) {
    *overlay = (ts_overlay){.node_count = TS_MOST_ADDED_NODES,
                            .nodes = {[TS_UNUSED_NODE] = {-shortfall.unused, TS_SURPLUS},
                                      [TS_UNMET_NODE] = {shortfall.unmet, TS_DEFICIT}},
                            .links = TS_NEW(arena, ts_added_link, terminals->count),
                            .strong = *strong,
                            .region = shortfall.region};
    for (uint32_t t = 0; overlay->links && t < terminals->count; t++) {
        int region = ts_overlay_region(overlay, terminals->node[t]);
        if (terminals->units[t] * region > 0)
            overlay->links[overlay->link_count++] =
                (ts_added_link){t, region == TS_SURPLUS ? TS_UNUSED_NODE : TS_UNMET_NODE};
    }
    return overlay->links;
}

void ts_overlay_append(const ts_overlay *overlay, const uint32_t *node, uint32_t first,
                       ts_network *network, int64_t *units) {
    for (uint32_t k = 0; k < overlay->node_count; k++)
        units[first + k] = overlay->nodes[k].units;
    for (uint32_t i = 0; i < overlay->link_count; i++) {
        ts_added_link link = overlay->links[i];
        bool outwards = overlay->nodes[link.node].side > 0;
        ts_network_append(network, node ? node[link.terminal] : link.terminal, first + link.node,
                          outwards ? 0 : INFINITY, outwards ? INFINITY : 0);
    }
}

/* ---- Flows ---- */

bool ts_overlay_send_back(const ts_overlay *overlay, ts_arena *scratch,
                          const ts_terminals *terminals, const ts_network *network,
                          const int64_t *units, int64_t *flow) {
    int64_t *added_flow = flow + network->link_count;
    bool overfull[TS_MOST_ADDED_NODES] = {false}, any = false;
    for (uint32_t i = 0; i < overlay->link_count; i++) {
        ts_added_link link = overlay->links[i];
        any |= overfull[link.node] |= llabs(added_flow[i]) > llabs(terminals->units[link.terminal]);
    }
    if (!any)
        return true;
    ts_mark mark = ts_arena_mark(scratch);
    int64_t *staying = TS_ZEROS(scratch, int64_t, network->node_count);
    if (scratch->failed)
        return false;
    for (uint32_t i = 0; i < overlay->link_count; i++)
        staying[terminals->node[overlay->links[i].terminal]] = added_flow[i];
    for (uint32_t k = 0; k < overlay->node_count; k++)
        if (overfull[k] && !ts_send_back(scratch, (ts_partial_flow){network, units, flow, staying},
                                         overlay->nodes[k].side))
            return false;
    for (uint32_t i = 0; i < overlay->link_count; i++)
        added_flow[i] = staying[terminals->node[overlay->links[i].terminal]];
    ts_arena_release(scratch, mark);
    return true;
}

/* ---- Potentials ---- */

typedef struct share {
    double height;
    int64_t units;
} share;

/* The height at which the highest `units` end, by quickselect. */
static double select_height(share *shares, uint32_t count, int64_t units) {
    for (uint64_t seed = 1;;) {
        double pivot = shares[ts_random_below(&seed, count)].height;
        int64_t higher = 0, equal = 0;
        for (uint32_t i = 0; i < count; i++) {
            higher += shares[i].units & -(int64_t)(shares[i].height > pivot);
            equal += shares[i].units & -(int64_t)(shares[i].height == pivot);
        }
        if (higher < units && units <= higher + equal)
            return pivot;
        double side = units <= higher ? 1 : -1;
        uint32_t kept = 0;
        for (uint32_t i = 0; i < count; i++) {
            shares[kept] = shares[i];
            kept += side * shares[i].height > side * pivot;
        }
        units -= side > 0 ? 0 : higher + equal;
        count = kept;
    }
}

bool ts_overlay_potentials(const ts_overlay *overlay, ts_arena *scratch,
                           const ts_terminals *terminals, const double *potential,
                           ts_added_potentials *added) {
    *added = (ts_added_potentials){{0}};
    if (!overlay->node_count)
        return true;
    ts_mark mark = ts_arena_mark(scratch);
    share *shares = TS_NEW(scratch, share, overlay->link_count);
    if (!shares)
        return false;
    for (uint32_t k = 0; k < overlay->node_count; k++) {
        ts_added_node node = overlay->nodes[k];
        uint32_t count = 0;
        for (uint32_t i = 0; i < overlay->link_count; i++) {
            uint32_t t = overlay->links[i].terminal;
            shares[count] = (share){node.side * potential[t], node.side * terminals->units[t]};
            count += overlay->links[i].node == k;
        }
        added->of[k] =
            node.side * (count ? select_height(shares, count, llabs(node.units)) : INFINITY);
    }
    ts_arena_release(scratch, mark);
    return true;
}

const double *ts_overlay_clip(const ts_overlay *overlay, ts_arena *scratch,
                              const ts_terminals *terminals, ts_added_potentials added,
                              const double *potential) {
    if (!overlay->link_count)
        return potential;
    double *clipped =
        ts_arena_copy(scratch, potential, terminals->count, terminals->count, sizeof *potential);
    for (uint32_t i = 0; clipped && i < overlay->link_count; i++) {
        ts_added_link link = overlay->links[i];
        double own = potential[link.terminal], level = added.of[link.node];
        clipped[link.terminal] =
            overlay->nodes[link.node].side > 0 ? ts_min(own, level) : ts_max(own, level);
    }
    return clipped;
}

void ts_overlay_separate(const ts_overlay *overlay, const ts_terminals *terminals,
                         ts_added_potentials added, uint32_t node_count, double *by_rank) {
    for (uint32_t k = 0; k < overlay->node_count; k++) {
        int side = overlay->nodes[k].side;
        double lift = 0;
        for (uint32_t t = 0; t < terminals->count; t++)
            if (terminals->units[t] * side > 0 &&
                ts_overlay_region(overlay, terminals->node[t]) != side)
                lift = ts_max(lift, side * (by_rank[terminals->node[t]] - added.of[k]));
        for (uint32_t v = 0; lift > 0 && v < node_count; v++)
            by_rank[v] += ts_overlay_region(overlay, v) == side ? side * lift : 0;
    }
}
