/* The network simplex for one width of prices. Define PRICE and SIMPLEX_NEW, then include this.
 *
 * It cannot cycle: think of every node as supplying a further ε to its root. No link of the tree
 * is then ever empty, and every pivot lowers the cost. */
#ifndef TS_SOLVE_SIMPLEX_PIVOTS_H
#define TS_SOLVE_SIMPLEX_PIVOTS_H

#include "base/bits.h"
#include "base/error.h"
#include "solve/simplex/pieces.h"
#include "solve/simplex/simplex.h"
#include "solve/tuning.h"
#include <math.h>
#include <stdlib.h>

typedef PRICE price;
#define HEAP_KEY price
#include "base/heap.h"

/* Dearer than any difference of potentials. */
#define NEVER ((price)1 << (8 * sizeof(price) - 2))

typedef struct priced_link {
    uint32_t low, high;
    price cost[2]; /* upwards, downwards */
} priced_link;

typedef struct solver {
    ts_simplex common;
    /* The links outside the tree, with their numbers. One that leaves takes the entering's place.
     */
    priced_link *outside;
    uint32_t *number;
    uint32_t count, capacity;
    uint32_t taken;  /* of the network's links */
    uint32_t cursor; /* where pricing goes on */
    ts_pieces pieces;
    price *base;   /* per node; its potential is this plus its piece's offset */
    price *offset; /* per piece */
    size_t steps;  /* since the last poll */
} solver;

static inline price potential_of(const solver *self, uint32_t node) {
    return self->base[node] + self->offset[self->pieces.piece_of[node]];
}

static price price_of(const solver *self, double cost) {
    return cost < INFINITY ? (price)(cost * self->common.scale) : NEVER;
}

static price crossing_price(const solver *self, uint32_t crossing) {
    return price_of(self, ts_crossing_cost(self->common.network, crossing));
}

static void put_outside(solver *self, uint32_t place, uint32_t link) {
    const ts_network *network = self->common.network;
    self->number[place] = link;
    self->outside[place] =
        (priced_link){network->low[link],
                      network->high[link],
                      {price_of(self, network->up[link]), price_of(self, network->down[link])}};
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

static void pivot(solver *self, uint32_t entering, price violation) {
    ts_tree *tree = self->common.tree;
    ts_pieces *pieces = &self->pieces;
    uint32_t place = entering >> 1, crossing = 2 * self->number[place] + (entering & 1);
    uint32_t ends[2] = {self->outside[place].low, self->outside[place].high};
    ts_tree_find_cycle(tree, ends[entering & 1], ends[~entering & 1]);
    unsigned side = 0;
    uint32_t index = 0;
    int64_t amount = (int64_t)choose_leaving(tree, &side, &index);
    ts_tree_push(tree, amount);
    size_t effort = pieces->effort;
    pieces->moved = 0;
    uint32_t origin = ts_pieces_exchange(pieces, tree, side, index);
    if (origin != TS_NONE)
        self->offset[pieces->count - 1] = self->offset[origin];
    put_outside(self, place, tree->crossing[tree->path[side][index]] >> 1);
    ts_tree_exchange(tree, side, index, crossing, amount);
    price shift = side ? violation : -violation;
    uint32_t top = pieces->piece_of[tree->node_of[tree->end[side]]];
    for (uint32_t piece = top; piece != TS_NONE; piece = ts_pieces_walk(pieces, top, piece)) {
        self->offset[piece] += shift;
        pieces->effort++;
    }
    self->steps += TS_PIVOT_STEPS +
                   TS_CYCLE_LINK_STEPS * (size_t)(tree->length[0] + tree->length[1]) +
                   pieces->moved + (pieces->effort - effort);
}

/* Takes only violations above `least`, and says in `optimal` whether none is left. */
static ts_code pivot_above(solver *self, price least, uint64_t limit) {
    ts_simplex *simplex = &self->common;
    uint32_t block =
        TS_LEAST_PRICING_BLOCK + (uint32_t)(TS_PRICING_BLOCK_PER_ROOT * sqrt(self->count));
    size_t merge_effort = TS_RENUMBER_EFFORT * (size_t)simplex->tree->node_count;
    for (simplex->optimal = false; simplex->pivots < limit; simplex->pivots++) {
        if (ts_stop_due(simplex->stop, &self->steps))
            return TS_ERR_STOPPED;
        if (self->pieces.count == self->pieces.capacity || self->pieces.effort > merge_effort)
            merge_pieces(self);
        price violation;
        uint32_t entering = choose_entering(self, block, least, &violation);
        simplex->optimal = entering == TS_NONE;
        if (simplex->optimal)
            break;
        pivot(self, entering, violation);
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

static void potentials(const ts_simplex *simplex, double *potential) {
    double unit = 1 / simplex->scale;
    for (uint32_t v = 0; v < simplex->tree->node_count; v++)
        potential[v] = (double)potential_of((const solver *)simplex, v) * unit;
}

typedef struct settling {
    const solver *self;
    ts_network network; /* with incidences */
    uint8_t *loaded;    /* per link: 1 if it carries flow upwards, 2 if downwards */
    price *change;      /* per node */
    heap queue;
} settling;

/* Lowering a node drags down those with an arc to it, and those that it sends flow to. */
static void drag(settling *work, uint32_t node) {
    const solver *self = work->self;
    for (uint32_t i = work->network.first[node]; i < work->network.first[node + 1]; i++) {
        struct ts_incidence next = work->network.incident[i];
        bool down = work->network.low[next.link] == node; /* the way from there to here */
        price reduced_cost = crossing_price(self, 2 * next.link + down);
        if (work->loaded[next.link] == 1 + !down)
            reduced_cost = 0;
        else if (reduced_cost == NEVER)
            continue;
        else
            reduced_cost -= potential_of(self, next.node) - potential_of(self, node);
        if (work->change[node] + reduced_cost < work->change[next.node]) {
            work->change[next.node] = work->change[node] + reduced_cost;
            heap_push(&work->queue, work->change[next.node], next.node);
        }
    }
}

/* Doubles are finest near 0, and that matters most where the most flows. */
static price choose_zero(const ts_tree *tree, const price *potential) {
    uint32_t busiest = 1;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++)
        busiest =
            llabs(tree->branch[slot].flow) > llabs(tree->branch[busiest].flow) ? slot : busiest;
    price zero = potential[tree->node_of[busiest]];
    double gain = 0;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        price own = potential[tree->node_of[slot]];
        gain += fabs((double)tree->branch[slot].flow) *
                (fabs((double)own) - fabs((double)(own - zero)));
    }
    return gain > 0 ? zero : 0;
}

/* Dijkstra's algorithm on reduced costs, from potentials that are all 0. */
static ts_code settle(const ts_simplex *simplex, double *potential) {
    ts_arena *arena = simplex->arena;
    const ts_tree *tree = simplex->tree;
    ts_mark mark = ts_arena_mark(arena);
    settling work = {(const solver *)simplex, *simplex->network, NULL, NULL, {NULL, 0}};
    work.loaded = TS_ZEROS(arena, uint8_t, work.network.link_count);
    work.change = TS_NEW(arena, price, tree->node_count);
    work.queue.entries = TS_NEW(arena, heap_entry, 4 * (size_t)work.network.link_count);
    if (!ts_network_connect(arena, &work.network))
        return TS_ERR_MEMORY;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        uint32_t crossing = ts_tree_flow_crossing(tree, slot), node = tree->node_of[slot];
        if (tree->branch[slot].flow)
            work.loaded[crossing >> 1] = (uint8_t)(1 + (crossing & 1));
        work.change[node] = -potential_of(work.self, node);
    }
    size_t steps = 0;
    for (uint32_t v = 0; v < tree->node_count || work.queue.count; steps += TS_MISS_STEPS) {
        if (ts_stop_due(simplex->stop, &steps))
            return TS_ERR_STOPPED;
        if (v < tree->node_count) {
            drag(&work, v++);
            continue;
        }
        heap_entry lowest = heap_pop(&work.queue);
        if (lowest.key == work.change[lowest.node])
            drag(&work, lowest.node);
    }
    for (uint32_t v = 0; v < tree->node_count; v++)
        work.change[v] += potential_of(work.self, v);
    price zero = choose_zero(tree, work.change);
    for (uint32_t v = 0; v < tree->node_count; v++)
        potential[v] = (double)(work.change[v] - zero) / simplex->scale;
    ts_arena_release(arena, mark);
    return TS_OK;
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
    return &self->common;
}

#endif
