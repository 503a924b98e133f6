/* The network simplex for one width of prices. Define PRICE and SIMPLEX_NEW, then include this.
 *
 * It cannot cycle: think of every node as supplying a further ε to its root. No link of the tree
 * is then ever empty, and every pivot lowers the cost. */
#ifndef TS_SOLVE_SIMPLEX_PIVOTS_H
#define TS_SOLVE_SIMPLEX_PIVOTS_H

#include "base/bits.h"
#include "base/error.h"
#include "solve/simplex/settle.h"
#include "solve/tuning.h"
#include <math.h>
#include <stdlib.h>

static void put_outside(solver *self, uint32_t place, uint32_t link) {
    const ts_network *network = self->common.network;
    int64_t flow = ts_tree_resting(self->common.tree, link);
    self->number[place] = link;
    self->outside[place] =
        (priced_link){network->low[link],
                      network->high[link],
                      {outside_price(self, 2 * link, flow), outside_price(self, 2 * link + 1, -flow)}};
}

static bool make_room(solver *self, uint32_t capacity) {
    ts_arena *arena = self->common.arena;
    self->capacity = capacity;
    self->outside = ts_arena_copy(arena, self->outside, self->count, capacity, sizeof(priced_link));
    self->number = ts_arena_copy(arena, self->number, self->count, capacity, sizeof(uint32_t));
    return !arena->failed;
}

static bool take_first_links(solver *self) {
    const ts_tree *tree = self->common.tree;
    uint32_t link_count = self->taken = self->common.network->link_count, others = link_count;
    uint64_t *in_tree = ts_bits_new(self->common.arena, link_count);
    if (!in_tree)
        return false;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        if (tree->crossing[slot] != TS_NONE) {
            ts_bits_add(in_tree, tree->crossing[slot] >> 1);
            others--;
        }
    }
    if (!make_room(self, others))
        return false;
    for (uint32_t word = 0; word <= link_count / 64; word++)
        for (uint64_t rest = ~in_tree[word]; rest && self->count < others; rest &= rest - 1)
            put_outside(self, self->count++, 64 * word + (uint32_t)__builtin_ctzll(rest));
    return true;
}

static void merge_pieces(solver *self) {
    ts_tree *tree = self->common.tree;
    for (uint32_t v = 0; v < tree->node_count; v++)
        self->base[v] = potential_of(self, v);
    ts_tree_renumber(tree);
    ts_pieces_reset(&self->pieces, tree);
    self->offset[0] = 0;
    self->steps += TS_POLL_STEPS / TS_MISS_STEPS + tree->node_count;
}

static bool take_new_links(solver *self) {
    const ts_network *network = self->common.network;
    ts_tree *tree = self->common.tree;
    uint32_t link_count = network->link_count;
    uint32_t needed = self->count + link_count - self->taken;
    if (needed > self->capacity && !make_room(self, 2 * needed))
        return false;
    if (self->taken < link_count)
        self->cursor = self->count;
    bool attached = false;
    for (; self->taken < link_count; self->taken++) {
        uint32_t link = self->taken, low = network->low[link], high = network->high[link];
        ts_branch branch = tree->branch[tree->slot_of[low]];
        if (branch.parent || branch.size > 1) {
            put_outside(self, self->count++, link);
            continue;
        }
        ts_tree_attach(tree, low, high, 2 * link);
        self->base[low] +=
            potential_of(self, high) + crossing_price(self, 2 * link) - potential_of(self, low);
        attached = true;
    }
    if (attached)
        merge_pieces(self);
    return true;
}

/* The most violated direction in the first block of links that has one: twice its place, plus 1 if
 * it runs downwards. TS_NONE at the optimum. */
static uint32_t choose_entering(solver *self, uint32_t block, price least, price *violation) {
    uint32_t entering = TS_NONE, link = self->cursor;
    price worst = least;
    for (uint32_t left = self->count; left && worst == least;) {
        uint32_t count = self->count - link;
        count = count < block ? count : block;
        count = count < left ? count : left;
        for (uint32_t end = link + count; link < end; link++) {
            const priced_link *next = &self->outside[link];
            price drop = potential_of(self, next->low) - potential_of(self, next->high);
            price up = drop - next->cost[0], down = -drop - next->cost[1];
            if (__builtin_expect(up > worst || down > worst, 0)) {
                worst = up > down ? up : down;
                entering = 2 * link + (down > up);
            }
        }
        link = link == self->count ? 0 : link;
        left -= count;
        self->steps += count;
    }
    self->cursor = link;
    *violation = worst;
    return entering;
}

/* The link that empties first. Among equals, ε decides: on the tail's side the lowest, and before
 * any of those the highest on the head's side. */
static uint64_t choose_leaving(const ts_tree *tree, unsigned *side, uint32_t *index) {
    /* As unsigned numbers, flows that grow are beyond any room. */
    uint64_t room = (uint64_t)1 << 63;
    for (uint32_t i = 0; i < tree->length[0]; i++) {
        uint64_t flow = (uint64_t)tree->branch[tree->path[0][i]].flow;
        if (flow < room) {
            room = flow;
            *side = 0;
            *index = i;
        }
    }
    for (uint32_t i = 0; i < tree->length[1]; i++) {
        uint64_t less_one = ~(uint64_t)tree->branch[tree->path[1][i]].flow;
        if (less_one < room) {
            room = less_one + 1;
            *side = 1;
            *index = i;
        }
    }
    return room;
}

/* The same where links fill up too. The entering link, with its own `room`, ranks between the
 * sides, and its index is TS_NONE. */
static int64_t choose_blocking(const ts_tree *tree, int64_t room, unsigned *side, uint32_t *index) {
    const ts_capacities capacities = tree->capacities;
    *index = TS_NONE;
    for (uint32_t i = 0; i < tree->length[0] && room; i++) {
        uint32_t slot = tree->path[0][i];
        int64_t flow = tree->branch[slot].flow;
        if (flow < 0)
            flow = tree->crossing[slot] == TS_NONE ? room : flow + ts_capacity(capacities, tree->crossing[slot] ^ 1);
        if (flow < room) {
            room = flow;
            *index = i;
        }
    }
    for (uint32_t i = 0; i < tree->length[1] && room; i++) {
        uint32_t slot = tree->path[1][i];
        int64_t flow = tree->branch[slot].flow;
        if (flow >= 0 && tree->crossing[slot] == TS_NONE)
            break;
        flow = (flow < 0 ? 0 : ts_capacity(capacities, tree->crossing[slot])) - flow;
        if (flow <= room) {
            room = flow;
            *side = 1;
            *index = i;
        }
    }
    return room;
}

/* Gives the entering link's `place` to one that now rests with `flow` along `crossing`. */
static void replace_outside(solver *self, uint32_t place, uint32_t crossing, int64_t flow) {
    ts_tree *tree = self->common.tree;
    if (crossing == TS_NONE) {
        self->outside[place] = self->outside[--self->count];
        self->number[place] = self->number[self->count];
        self->cursor = self->cursor < self->count ? self->cursor : 0;
        return;
    }
    if (crossing >> 1 < tree->capacities.link_count)
        tree->resting[crossing >> 1] = ts_along(crossing, flow);
    put_outside(self, place, crossing >> 1);
}

/* A piece that was just cut from `origin` inherits its offset. */
static void shift_below(solver *self, uint32_t origin, uint32_t slot, price shift) {
    ts_pieces *pieces = &self->pieces;
    if (origin != TS_NONE)
        self->offset[pieces->count - 1] = self->offset[origin];
    uint32_t top = pieces->piece_of[self->common.tree->node_of[slot]];
    for (uint32_t piece = top; piece != TS_NONE; piece = ts_pieces_walk(pieces, top, piece)) {
        self->offset[piece] += shift;
        pieces->effort++;
    }
}

/* The tail's root, if the last cycle leads from a tree that lacks supply to one that does not. A
 * push would add to both imbalances, so that tree is lowered instead. Otherwise 0. */
static uint32_t deficit_behind(const ts_tree *tree) {
    if (!tree->length[0] || !tree->length[1])
        return 0;
    uint32_t tail = tree->path[0][tree->length[0] - 1], head = tree->path[1][tree->length[1] - 1];
    return !tree->branch[tail].parent && tree->branch[tail].flow < 0 && tree->branch[head].flow >= 0 ? tail : 0;
}

static void pivot(solver *self, uint32_t entering, price violation) {
    ts_tree *tree = self->common.tree;
    ts_pieces *pieces = &self->pieces;
    uint32_t place = entering >> 1, crossing = 2 * self->number[place] + (entering & 1);
    uint32_t ends[2] = {self->outside[place].low, self->outside[place].high};
    ts_tree_find_cycle(tree, ends[entering & 1], ends[~entering & 1]);
    unsigned side = 0;
    uint32_t index = 0;
    int64_t flow = ts_along(crossing, ts_tree_resting(tree, crossing >> 1));
    int64_t amount =
        tree->resting ? choose_blocking(tree, flow ? -flow : ts_capacity(tree->capacities, crossing), &side, &index)
                      : (int64_t)choose_leaving(tree, &side, &index);
    uint32_t deficit = amount ? deficit_behind(tree) : 0;
    if (deficit) {
        shift_below(self, ts_pieces_detach(pieces, tree, deficit), deficit, -violation);
        return;
    }
    if (self->common.finds_endless && amount > TS_NO_CAPACITY / 2) {
        self->common.endless_crossing = crossing;
        return;
    }
    ts_tree_push(tree, amount);
    if (index == TS_NONE) {
        replace_outside(self, place, crossing, flow + amount);
        return;
    }
    if (flow)
        tree->resting[crossing >> 1] = 0;
    uint32_t origin = ts_pieces_exchange(pieces, tree, side, index), leaving = tree->path[side][index];
    replace_outside(self, place, tree->crossing[leaving], tree->branch[leaving].flow);
    ts_tree_exchange(tree, side, index, crossing, flow + amount);
    shift_below(self, origin, tree->end[side], side ? violation : -violation);
}

/* Takes only violations above `least`, and says in `optimal` whether none is left. */
static ts_code pivot_above(solver *self, price least, uint64_t limit) {
    ts_simplex *simplex = &self->common;
    uint32_t block =
        TS_LEAST_PRICING_BLOCK + (uint32_t)(TS_PRICING_BLOCK_PER_ROOT * sqrt(self->count));
    size_t merge_effort = TS_RENUMBER_EFFORT * (size_t)simplex->tree->node_count;
    simplex->optimal = false;
    for (; simplex->pivots < limit && simplex->endless_crossing == TS_NONE; simplex->pivots++) {
        if (ts_stop_due(simplex->stop, &self->steps))
            return TS_ERR_STOPPED;
        if (self->pieces.count == self->pieces.capacity || self->pieces.effort > merge_effort)
            merge_pieces(self);
        price violation;
        uint32_t entering = choose_entering(self, block, least, &violation);
        simplex->optimal = entering == TS_NONE;
        if (simplex->optimal)
            break;
        size_t effort = self->pieces.effort;
        self->pieces.moved = 0;
        pivot(self, entering, violation);
        self->steps += TS_PIVOT_STEPS + self->pieces.moved + (self->pieces.effort - effort) +
                       TS_CYCLE_LINK_STEPS * ((size_t)simplex->tree->length[0] + simplex->tree->length[1]);
    }
    return TS_OK;
}

static ts_code run(ts_simplex *simplex, uint64_t limit) {
    solver *self = (solver *)simplex;
    return take_new_links(self) ? pivot_above(self, 0, limit) : TS_ERR_MEMORY;
}

static ts_code repair(ts_simplex *simplex) {
    solver *self = (solver *)simplex;
    ts_code code = pivot_above(self, price_of(self, simplex->closed_cost) / 2 - 1, UINT64_MAX);
    simplex->optimal = false;
    return code;
}

/* For a freshly numbered tree, in which a root's nodes follow it. */
static void shift_tree(solver *self, uint32_t root, price by) {
    const ts_tree *tree = self->common.tree;
    for (uint32_t slot = root; slot < root + tree->branch[root].size; slot++)
        self->base[tree->node_of[slot]] += by;
}

static void lower_deficits(ts_simplex *simplex, double by) {
    solver *self = (solver *)simplex;
    const ts_tree *tree = simplex->tree;
    merge_pieces(self);
    for (uint32_t root = 1; root <= tree->node_count; root += tree->branch[root].size)
        if (tree->branch[root].flow < 0)
            shift_tree(self, root, -price_of(self, by));
    simplex->optimal = false;
}

/* Each tree takes the level at which it agrees with the estimate on average. */
static void meet_estimate(solver *self, const double *estimate) {
    const ts_tree *tree = self->common.tree;
    for (uint32_t root = 1; root <= tree->node_count; root += tree->branch[root].size) {
        uint32_t size = tree->branch[root].size;
        double sum = 0;
        for (uint32_t slot = root; slot < root + size; slot++)
            sum += estimate[tree->node_of[slot]] * self->common.scale - (double)self->base[tree->node_of[slot]];
        shift_tree(self, root, (price)(sum / size));
    }
}

static void potentials(const ts_simplex *simplex, double *potential) {
    double unit = 1 / simplex->scale;
    for (uint32_t v = 0; v < simplex->tree->node_count; v++)
        potential[v] = (double)potential_of((const solver *)simplex, v) * unit;
}

ts_simplex *SIMPLEX_NEW(ts_simplex common) {
    ts_tree *tree = common.tree;
    solver *self = TS_ZEROS(common.arena, solver, 1);
    if (!self || !ts_pieces_new(common.arena, tree, &self->pieces))
        return NULL;
    self->steps = TS_POLL_STEPS;
    self->common = common;
    self->common.run = run;
    self->common.repair = repair;
    self->common.lower_deficits = lower_deficits;
    self->common.potentials = potentials;
    self->common.settle = settle;
    self->base = TS_NEW(common.arena, price, (size_t)tree->node_count + 1);
    self->offset = TS_NEW(common.arena, price, self->pieces.capacity);
    if (common.arena->failed || !take_first_links(self))
        return NULL;
    ts_tree_renumber(tree);
    ts_pieces_reset(&self->pieces, tree);
    self->offset[0] = 0;
    price closed = price_of(self, common.closed_cost);
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        ts_branch branch = tree->branch[slot];
        price *own = &self->base[tree->node_of[slot]];
        *own = 0;
        if (!branch.parent)
            continue;
        price cost = crossing_price(self, ts_tree_flow_crossing(tree, slot));
        cost = cost == NEVER ? closed : cost;
        *own = self->base[tree->node_of[branch.parent]] + (branch.flow < 0 ? -cost : cost);
    }
    if (common.estimate)
        meet_estimate(self, common.estimate);
    return &self->common;
}

#endif
