#include "solve/dust.h"

#include "base/numbers.h"
#include <math.h>

/* A flow is the sum of the amounts on either side of its link, and as uncertain as the surer. */
static bool is_dust(const ts_tree *tree, const double *uncertain, uint32_t slot) {
    return fabs((double)tree->branch[slot].flow) <=
           ts_min(uncertain[slot], uncertain[0] - uncertain[slot]);
}

bool ts_drop_dust(ts_arena *scratch, const ts_terminals *terminals, const uint32_t *node,
                  const ts_network *network, const int64_t *demand, ts_tree *tree,
                  ts_dropped *dropped) {
    ts_dust dust = terminals->dust;
    ts_mark mark = ts_arena_mark(scratch);
    double *uncertain = TS_ZEROS(scratch, double, (size_t)tree->node_count + 1); /* per subtree */
    double *excess = TS_ZEROS(scratch, double, (size_t)tree->node_count + 1);
    if (scratch->failed)
        return false;
    for (uint32_t t = 0; t < terminals->count; t++)
        uncertain[tree->slot_of[node ? node[t] : t]] = dust.per_unit * dust.cancelled[t];
    for (uint32_t slot = tree->node_count; slot; slot--) {
        double own = fabs((double)demand[tree->node_of[slot]]);
        uncertain[slot] += own > 0 ? dust.per_unit * own + dust.per_terminal : 0;
        uncertain[tree->branch[slot].parent] += uncertain[slot];
    }
    /* Without those links the tree falls into parts, each of which keeps its excess. */
    double unmoved = 0;
    for (uint32_t slot = tree->node_count; slot; slot--) {
        ts_branch branch = tree->branch[slot];
        bool cut = !branch.parent || is_dust(tree, uncertain, slot);
        unmoved += cut ? fabs(excess[slot] + (double)branch.flow) : 0;
        excess[branch.parent] += cut ? -(double)branch.flow : excess[slot];
    }
    *dropped = (ts_dropped){unmoved <= dust.total ? unmoved : 0, 0};
    for (uint32_t slot = 1; dropped->units > 0 && slot <= tree->node_count; slot++) {
        if (!tree->branch[slot].flow || !is_dust(tree, uncertain, slot))
            continue;
        if (tree->crossing[slot] != TS_NONE)
            dropped->saving += fabs((double)tree->branch[slot].flow) *
                               ts_crossing_cost(network, ts_tree_flow_crossing(tree, slot));
        tree->branch[slot].flow = 0;
    }
    ts_arena_release(scratch, mark);
    return true;
}
