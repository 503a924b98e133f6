#include "solve/simplex/rounding.h"

#include "base/error.h"
#include "base/numbers.h"

typedef struct rounder {
    const ts_rounding *input;
    ts_tree *tree;
    double (*cost)[2]; /* per slot: towards the parent, and away from it */
} rounder;

static double cost_of(const ts_rounding *input, uint32_t crossing) {
    return ts_min(ts_crossing_cost(input->network, crossing), input->closed_cost);
}

static void look_up_costs(const rounder *work, uint32_t slot) {
    uint32_t crossing = work->tree->crossing[slot];
    for (uint32_t away = 0; crossing != TS_NONE && away < 2; away++)
        work->cost[slot][away] = cost_of(work->input, crossing ^ away);
}

/* What pushing round the cycle one way costs per unit, until its first link empties. */
typedef struct push {
    double slope;
    uint64_t room;
    unsigned side;
    uint32_t index; /* TS_NONE for the link outside the forest */
} push;

/* With `towards` the flows on this side rise, and otherwise they fall. */
static inline void measure_push(const rounder *work, unsigned side, bool towards, push *way) {
    const ts_tree *tree = work->tree;
    for (uint32_t i = 0; i < tree->length[side]; i++) {
        uint32_t slot = tree->path[side][i];
        int64_t flow = tree->branch[slot].flow;
        int64_t against = towards ? ts_wrapping_negate(flow) : flow;
        const double slope[2] = {work->cost[slot][!towards], -work->cost[slot][towards]};
        way->slope += slope[against > 0];
        /* As unsigned numbers, flows that run with the push are beyond any room. */
        if ((uint64_t)against - 1 < way->room - 1)
            *way = (push){way->slope, (uint64_t)against, side, i};
    }
}

static void cancel_cycle(const rounder *work, uint32_t crossing, int64_t flow) {
    const ts_network *network = work->input->network;
    ts_tree *tree = work->tree;
    ts_tree_find_cycle(tree, ts_crossing_end(network, crossing ^ 1),
                       ts_crossing_end(network, crossing));
    double own_cost = cost_of(work->input, crossing);
    push way = {-own_cost, (uint64_t)flow, 0, TS_NONE};
    measure_push(work, 0, true, &way);
    measure_push(work, 1, false, &way);
    int64_t amount = -(int64_t)way.room;
    if (way.slope > 0) {
        /* Less flow on the link is dearer. More may be no dearer; if both are, it is an empty
         * link of the forest that is in the way, and that one can leave as things are. */
        push more = {own_cost, INT64_MAX, 0, TS_NONE};
        measure_push(work, 0, false, &more);
        measure_push(work, 1, true, &more);
        for (unsigned side = 0; side < 2 && more.slope > 0; side++)
            for (uint32_t i = 0; i < tree->length[side] && more.slope > 0; i++)
                if (tree->branch[tree->path[side][i]].flow == 0)
                    more = (push){0, 0, side, i};
        if (more.index != TS_NONE) {
            way = more;
            amount = (int64_t)more.room;
        }
    }
    ts_tree_push(tree, amount);
    if (way.index == TS_NONE)
        return;
    ts_tree_exchange(tree, way.side, way.index, crossing, ts_wrapping_add(flow, amount));
    for (uint32_t i = 0; i <= way.index; i++)
        look_up_costs(work, tree->path[way.side][i]);
}

/* ---- With capacities, a link's cost has three breakpoints ---- */

/* Adds a link to a push along `crossing`, where it carries `flow`. */
static inline void measure_link(const rounder *work, uint32_t crossing, int64_t flow, push *way,
                                unsigned side, uint32_t index) {
    const ts_capacities capacities = work->tree->capacities;
    int64_t end =
        flow < 0 ? -ts_capacity(capacities, crossing ^ 1) : ts_capacity(capacities, crossing);
    bool over = flow < 0 ? flow < end : flow >= end;
    double cost = over ? work->input->closed_cost : cost_of(work->input, crossing ^ (flow < 0));
    uint64_t room = (uint64_t)(flow < 0 && !over ? 0 : end) - (uint64_t)flow;
    way->slope += flow < 0 ? -cost : cost;
    if ((flow < 0 || !over) && room < way->room)
        *way = (push){way->slope, room, side, index};
}

/* With `forwards` the push goes along the cycle's own `crossing`, which carries `flow`. */
static push measure_cycle(const rounder *work, uint32_t crossing, int64_t flow, bool forwards) {
    const ts_tree *tree = work->tree;
    push way = {0, UINT64_MAX, 0, TS_NONE};
    measure_link(work, crossing ^ !forwards, forwards ? flow : -flow, &way, 0, TS_NONE);
    for (unsigned side = 0; side < 2; side++) {
        uint32_t away = side != forwards;
        for (uint32_t i = 0; i < tree->length[side]; i++) {
            uint32_t slot = tree->path[side][i];
            measure_link(work, tree->crossing[slot] ^ away, ts_along(away, tree->branch[slot].flow),
                         &way, side, i);
        }
    }
    return way;
}

static bool at_breakpoint(const ts_tree *tree, uint32_t crossing, int64_t flow) {
    return !flow ||
           (flow < 0 ? -flow : flow) == ts_capacity(tree->capacities, crossing ^ (flow < 0));
}

/* A link of the forest that can leave as things are. */
static push find_breakpoint(const ts_tree *tree, push otherwise) {
    for (unsigned side = 0; side < 2; side++)
        for (uint32_t i = 0; i < tree->length[side]; i++)
            if (at_breakpoint(tree, tree->crossing[tree->path[side][i]],
                              tree->branch[tree->path[side][i]].flow))
                return (push){0, 0, side, i};
    return otherwise;
}

static void rest(ts_tree *tree, uint32_t crossing, int64_t flow) {
    if (crossing >> 1 < tree->capacities.link_count)
        tree->resting[crossing >> 1] = ts_along(crossing, flow);
}

static void cancel_limited_cycle(const rounder *work, uint32_t crossing, int64_t flow) {
    const ts_network *network = work->input->network;
    ts_tree *tree = work->tree;
    if (at_breakpoint(tree, crossing, flow)) {
        rest(tree, crossing, flow);
        return;
    }
    ts_tree_find_cycle(tree, ts_crossing_end(network, crossing ^ 1),
                       ts_crossing_end(network, crossing));
    push way = measure_cycle(work, crossing, flow, false);
    int64_t amount = -(int64_t)way.room;
    if (way.slope > 0) {
        /* A cycle without capacities gains nothing, whatever the last digits of its slope say. */
        push more = measure_cycle(work, crossing, flow, true);
        bool gains = more.slope < 0 && more.room < TS_NO_CAPACITY / 2;
        way = gains ? more : find_breakpoint(tree, way);
        amount = gains ? (int64_t)way.room : -(int64_t)way.room;
    }
    ts_tree_push(tree, amount);
    flow = ts_wrapping_add(flow, amount);
    if (way.index == TS_NONE) {
        rest(tree, crossing, flow);
        return;
    }
    uint32_t slot = tree->path[way.side][way.index];
    rest(tree, tree->crossing[slot], tree->branch[slot].flow);
    ts_tree_exchange(tree, way.side, way.index, crossing, flow);
}

/* ---- All links ---- */

/* The first forest, carrying what the other links leave of the demand. */
static ts_code build_forest(ts_arena *scratch, const ts_rounding *input, bool *chosen,
                            ts_tree *tree) {
    const ts_network *network = input->network;
    TS_TRY(ts_spanning_forest(scratch, network, input->order, input->stop, chosen));
    ts_mark mark = ts_arena_mark(scratch);
    int64_t *left = ts_arena_copy(scratch, input->demand, network->node_count, network->node_count,
                                  sizeof *left);
    if (!left)
        return TS_ERR_MEMORY;
    for (uint32_t link = 0; link < network->link_count; link++) {
        int64_t flow = input->flow[link] & -(int64_t)!chosen[link];
        left[network->low[link]] = ts_wrapping_add(left[network->low[link]], -flow);
        left[network->high[link]] = ts_wrapping_add(left[network->high[link]], flow);
    }
    TS_TRY(ts_tree_build(scratch, network, chosen, left, input->stop, tree));
    ts_arena_release(scratch, mark);
    return TS_OK;
}

ts_code ts_round(ts_arena *scratch, const ts_rounding *input, ts_tree *tree) {
    ts_mark mark = ts_arena_mark(scratch);
    bool *chosen = TS_NEW(scratch, bool, input->network->link_count);
    if (!chosen)
        return TS_ERR_MEMORY;
    TS_TRY(build_forest(scratch, input, chosen, tree));
    rounder work = {input, tree,
                    ts_arena_take(scratch, (size_t)tree->node_count + 1, sizeof *work.cost)};
    if (!work.cost)
        return TS_ERR_MEMORY;
    for (uint32_t slot = 1; !tree->resting && slot <= tree->node_count; slot++)
        look_up_costs(&work, slot);
    ts_code code = TS_OK;
    size_t walked = TS_POLL_STEPS;
    for (uint32_t link = 0; link < input->network->link_count; link++) {
        int64_t flow = input->flow[link];
        if (!(flow & -(int64_t)!chosen[link]))
            continue;
        if (ts_stop_due(input->stop, &walked)) {
            code = TS_ERR_STOPPED;
            break;
        }
        if (tree->resting)
            cancel_limited_cycle(&work, 2 * link + (flow < 0), flow < 0 ? -flow : flow);
        else
            cancel_cycle(&work, 2 * link + (flow < 0), flow < 0 ? -flow : flow);
        walked += TS_MISS_STEPS + tree->length[0] + tree->length[1];
    }
    ts_arena_release(scratch, mark);
    return code;
}
