#include "solve/simplex/tree.h"

#include "base/error.h"
#include "base/sets.h"
#include "base/sort.h"
#include <math.h>
#include <string.h>

bool ts_tree_new(ts_arena *arena, uint32_t node_count, ts_tree *tree) {
    size_t slots = (size_t)node_count + 1;
    *tree = (ts_tree){
        .node_count = node_count,
        .branch = TS_NEW(arena, ts_branch, slots),
        .crossing = TS_NEW(arena, uint32_t, slots),
        .node_of = TS_NEW(arena, uint32_t, slots),
        .slot_of = TS_NEW(arena, uint32_t, slots),
        .path = {TS_NEW(arena, uint32_t, slots), TS_NEW(arena, uint32_t, slots)},
        .spare_branch = TS_NEW(arena, ts_branch, slots),
        .spare_crossing = TS_NEW(arena, uint32_t, slots),
    };
    return !arena->failed;
}

bool ts_tree_new_limited(ts_arena *arena, uint32_t node_count, ts_capacities capacities,
                         ts_tree *tree) {
    ts_tree_new(arena, node_count, tree);
    tree->capacities = capacities;
    tree->resting = TS_ZEROS(arena, int64_t, capacities.link_count);
    return !arena->failed;
}

ts_code ts_spanning_forest(ts_arena *scratch, const ts_network *network, uint64_t *order,
                           ts_stop stop, bool *chosen) {
    ts_mark mark = ts_arena_mark(scratch);
    uint32_t *sets = ts_sets_new(scratch, network->node_count);
    if (!sets || !ts_sort_keyed(scratch, order, network->link_count))
        return TS_ERR_MEMORY;
    for (uint32_t i = 0; i < network->link_count; i++) {
        if (i % TS_POLL_STEPS == 0 && ts_stopped(stop))
            return TS_ERR_STOPPED;
        uint32_t link = (uint32_t)order[i];
        chosen[link] = ts_sets_join(sets, network->low[link], network->high[link]);
    }
    ts_arena_release(scratch, mark);
    return TS_OK;
}

/* A heavy child takes the slot after its parent; the others fill the parent's range from its end.
 */
static inline uint32_t claim_slots(uint32_t size, uint32_t parent_size, uint32_t parent_slot,
                                   uint32_t *free_end) {
    bool heavy = size >= parent_size - size;
    *free_end -= heavy ? 0 : size;
    return heavy ? parent_slot + 1 : *free_end;
}

/* What is left of a node while the forest is peeled from its leaves. With one link left, the
 * exclusive-ors name it, so no lists of neighbours are needed. */
typedef struct remnant {
    uint32_t degree, neighbours, crossings, size;
} remnant;

/* Returns the new length of `sequence`. With `idle_only`, stops short of any flow. */
static uint32_t peel_leaves(remnant *remnants, int64_t *flow, uint32_t node_count, bool idle_only,
                            uint32_t *sequence, uint32_t count) {
    uint32_t done = count;
    for (uint32_t v = 0; v < node_count; v++) {
        sequence[count] = v;
        count += remnants[v].degree == 1 && !(idle_only && flow[v]);
    }
    uint32_t kept = done;
    for (; done < count; done++) {
        uint32_t v = sequence[done];
        remnant *leaf = &remnants[v];
        if (leaf->degree != 1)
            continue; /* its last neighbour went first, so it is a root */
        remnant *parent = &remnants[leaf->neighbours];
        leaf->degree = TS_NONE;
        sequence[kept++] = v;
        parent->neighbours ^= v;
        parent->crossings ^= leaf->crossings ^ 1;
        parent->size += leaf->size + 1;
        flow[leaf->neighbours] = ts_wrapping_add(flow[leaf->neighbours], flow[v]);
        sequence[count] = leaf->neighbours;
        count += --parent->degree == 1 && !(idle_only && flow[leaf->neighbours]);
    }
    return kept;
}

static void assign_slot(ts_tree *tree, uint32_t node, uint32_t parent, const remnant *left,
                        int64_t flow) {
    uint32_t *free_end = tree->path[1], size = left->size + 1;
    uint32_t slot = claim_slots(size, tree->branch[parent].size, parent, &free_end[parent]);
    free_end[slot] = slot + size;
    tree->branch[slot] = (ts_branch){parent, size, flow};
    tree->crossing[slot] = parent ? left->crossings : TS_NONE;
    tree->node_of[slot] = node;
    tree->slot_of[node] = slot;
}

ts_code ts_tree_build(ts_arena *scratch, const ts_network *network, const bool *chosen,
                      const int64_t *demand, ts_stop stop, ts_tree *tree) {
    ts_mark mark = ts_arena_mark(scratch);
    uint32_t count = tree->node_count, *sequence = tree->path[0];
    remnant *remnants = TS_ZEROS(scratch, remnant, count);
    int64_t *flow = ts_arena_copy(scratch, demand, count, count, sizeof *flow);
    if (scratch->failed)
        return TS_ERR_MEMORY;
    for (uint32_t link = 0; link < network->link_count; link++) {
        uint32_t low = network->low[link], high = network->high[link];
        uint32_t one = chosen[link], all = -one;
        remnants[low].degree += one;
        remnants[low].neighbours ^= high & all;
        remnants[low].crossings ^= 2 * link & all;
        remnants[high].degree += one;
        remnants[high].neighbours ^= low & all;
        remnants[high].crossings ^= (2 * link + 1) & all;
    }
    if (ts_stopped(stop))
        return TS_ERR_STOPPED;
    /* Idle branches go first, so that they lead to the flow and not the flow to an idle root. */
    uint32_t peeled = peel_leaves(remnants, flow, count, true, sequence, 0);
    peeled = peel_leaves(remnants, flow, count, false, sequence, peeled);
    tree->branch[0] = (ts_branch){0, count + 1, 0};
    tree->crossing[0] = TS_NONE;
    tree->node_of[0] = count;
    tree->path[1][0] = count + 1;
    for (uint32_t v = 0; v < count; v++)
        if (remnants[v].degree == 0)
            assign_slot(tree, v, 0, &remnants[v], tree->resting ? flow[v] : 0);
    while (peeled--) {
        if (peeled % TS_POLL_STEPS == 0 && ts_stopped(stop))
            return TS_ERR_STOPPED;
        uint32_t v = sequence[peeled];
        assign_slot(tree, v, tree->slot_of[remnants[v].neighbours], &remnants[v], flow[v]);
    }
    ts_arena_release(scratch, mark);
    return TS_OK;
}

void ts_tree_scatter(ts_tree *tree, const int64_t *demand) {
    uint32_t count = tree->node_count;
    for (uint32_t slot = 0; slot <= count; slot++) {
        uint32_t node = slot ? slot - 1 : count;
        tree->branch[slot] = slot ? (ts_branch){0, 1, demand[node]} : (ts_branch){0, count + 1, 0};
        tree->crossing[slot] = TS_NONE;
        tree->node_of[slot] = node;
        tree->slot_of[node] = slot;
    }
}

void ts_tree_renumber(ts_tree *tree) {
    uint32_t count = tree->node_count, *moved = tree->path[0], *free_end = tree->path[1];
    uint32_t *waiting = tree->slot_of; /* rewritten below anyway */
    ts_branch *old = tree->branch, *new = tree->spare_branch;
    memset(moved, 0xff, ((size_t)count + 1) * sizeof *moved);
    moved[0] = 0;
    new[0] = old[0];
    free_end[0] = count + 1;
    tree->spare_crossing[0] = TS_NONE;
    for (uint32_t start = 1; start <= count; start++) {
        /* Parents come first, but for the paths that exchanges have turned round. */
        uint32_t depth = 0;
        for (uint32_t slot = start; moved[slot] == TS_NONE; slot = old[slot].parent)
            waiting[depth++] = slot;
        while (depth) {
            uint32_t slot = waiting[--depth], parent = moved[old[slot].parent];
            uint32_t place =
                claim_slots(old[slot].size, new[parent].size, parent, &free_end[parent]);
            moved[slot] = place;
            free_end[place] = place + old[slot].size;
            new[place] = (ts_branch){parent, old[slot].size, old[slot].flow};
            tree->spare_crossing[place] = tree->crossing[slot];
        }
    }
    uint32_t *node_of = free_end, *crossing = tree->spare_crossing;
    for (uint32_t slot = 0; slot <= count; slot++) {
        node_of[moved[slot]] = tree->node_of[slot];
        tree->slot_of[tree->node_of[slot]] = moved[slot];
    }
    tree->path[1] = tree->node_of;
    tree->node_of = node_of;
    tree->spare_crossing = tree->crossing;
    tree->crossing = crossing;
    tree->spare_branch = old;
    tree->branch = new;
}

static int64_t room_along(const ts_tree *tree, const ts_network *network, uint32_t crossing) {
    if (crossing >> 1 < tree->capacities.link_count)
        return tree->capacities.of[crossing];
    return ts_crossing_cost(network, crossing) < INFINITY ? TS_NO_CAPACITY : 0;
}

double ts_tree_split(ts_tree *tree, const ts_network *network) {
    ts_tree_renumber(tree);
    /* Per slot: the nodes that its subtree loses, and the change in its flow. */
    ts_branch *change = memset(tree->spare_branch, 0, (tree->node_count + 1UL) * sizeof *change);
    double imbalance = 0;
    for (uint32_t slot = tree->node_count; slot; slot--) {
        ts_branch *own = &tree->branch[slot], *above = &change[own->parent];
        uint32_t crossing = tree->crossing[slot];
        int64_t before = own->flow, flow = ts_wrapping_add(before, change[slot].flow), carried = 0;
        uint32_t size = own->size;
        *own = (ts_branch){own->parent, size - change[slot].size, flow};
        if (crossing != TS_NONE) {
            int64_t room = flow ? room_along(tree, network, crossing ^ (flow < 0)) : 0;
            bool stays = -room < flow && flow < room;
            carried = stays ? flow : flow < 0 ? -room : room;
            above->flow =
                ts_wrapping_add(above->flow, ts_wrapping_add(carried, ts_wrapping_negate(before)));
            above->size += stays ? change[slot].size : size;
            if (stays)
                continue;
            if (crossing >> 1 < tree->capacities.link_count)
                tree->resting[crossing >> 1] = ts_along(crossing, carried);
        }
        *own = (ts_branch){0, own->size, flow - carried};
        tree->crossing[slot] = TS_NONE;
        imbalance += fabs((double)own->flow);
    }
    return imbalance;
}

bool ts_tree_is_balanced(const ts_tree *tree) {
    for (uint32_t slot = 1; slot <= tree->node_count; slot++)
        if (!tree->branch[slot].parent && tree->branch[slot].flow)
            return false;
    return true;
}

void ts_tree_attach(ts_tree *tree, uint32_t node, uint32_t parent, uint32_t crossing) {
    uint32_t slot = tree->slot_of[node];
    tree->branch[slot].parent = tree->slot_of[parent];
    tree->crossing[slot] = crossing;
    while ((slot = tree->branch[slot].parent))
        tree->branch[slot].size++;
}

void ts_tree_list_flows(const ts_tree *tree, uint32_t link_count, int64_t *flow) {
    if (tree->resting)
        memcpy(flow, tree->resting, tree->capacities.link_count * sizeof *flow);
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        uint32_t crossing = tree->crossing[slot];
        if (crossing >> 1 < link_count)
            flow[crossing >> 1] = ts_along(crossing, tree->branch[slot].flow);
    }
}

void ts_tree_exchange(ts_tree *tree, unsigned side, uint32_t index, uint32_t crossing,
                      int64_t flow) {
    const uint32_t *stem = tree->path[side], *other = tree->path[!side];
    ts_branch *branch = tree->branch;
    uint32_t moved = branch[stem[index]].size;
    for (uint32_t i = index + 1, end = tree->length[side]; i < end; i++)
        branch[stem[i]].size -= moved;
    for (uint32_t i = 0, end = tree->length[!side]; i < end; i++)
        branch[other[i]].size += moved;
    for (uint32_t i = index; i; i--) {
        ts_branch below = branch[stem[i - 1]];
        branch[stem[i]] =
            (ts_branch){stem[i - 1], moved - below.size, ts_wrapping_negate(below.flow)};
        tree->crossing[stem[i]] = tree->crossing[stem[i - 1]] ^ 1;
    }
    branch[stem[0]] = (ts_branch){tree->end[!side], moved, side ? ts_wrapping_negate(flow) : flow};
    tree->crossing[stem[0]] = crossing ^ side;
}
