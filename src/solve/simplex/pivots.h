/* The network simplex for one width of prices. Define PRICE and SIMPLEX_NEW, then include this.
 *
 * It cannot cycle: think of every node as supplying a further ε to its root. No link of the tree
 * is then ever empty, and every pivot lowers the cost. */
#ifndef TS_SOLVE_SIMPLEX_PIVOTS_H
#define TS_SOLVE_SIMPLEX_PIVOTS_H

#include "base/bits.h"
#include "base/error.h"
#include "base/numbers.h"
#include "solve/simplex/settle.h"
#include "solve/simplex/sifting.h"
#include "solve/tuning.h"
#include <math.h>
#include <stdlib.h>

static void put_outside(solver *self, uint32_t place, uint32_t link) {
    const ts_network *network = self->common.network;
    int64_t flow = ts_tree_resting(self->common.tree, link);
    self->number[place] = link;
    self->outside[place] = (priced_link){
        network->low[link],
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
    const ts_network *network = self->common.network;
    const bool *active = self->sift ? self->sift->active : NULL;
    for (uint32_t word = 0; word <= link_count / 64; word++) {
        for (uint64_t rest = ~in_tree[word]; rest && others; rest &= rest - 1, others--) {
            uint32_t link = 64 * word + (uint32_t)__builtin_ctzll(rest);
            if (!active || (active[network->low[link]] && active[network->high[link]]))
                put_outside(self, self->count++, link);
        }
    }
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

/* The direction with a violation above `worst`, which it raises, and the most among the places from
 * `first` up to `end`: twice its place, plus 1 if it runs downwards. TS_NONE if there is none. */
static inline uint32_t most_violated(solver *self, uint32_t first, uint32_t end, price *worst) {
    uint32_t entering = TS_NONE;
    price most = *worst;
    for (uint32_t link = first; link < end; link++) {
        const priced_link *next = &self->outside[link];
        price drop = potential_of(self, next->low) - potential_of(self, next->high);
        price up = drop - next->cost[0], down = -drop - next->cost[1];
        if (__builtin_expect(up > most || down > most, 0)) {
            most = up > down ? up : down;
            entering = 2 * link + (down > up);
        }
    }
    self->steps += end - first;
    *worst = most;
    return entering;
}

/* The same for the first block of links that has one. TS_NONE at the optimum. */
static uint32_t choose_entering(solver *self, uint32_t block, price *violation) {
    uint32_t entering = TS_NONE;
    for (uint32_t left = self->count; left && entering == TS_NONE;) {
        uint32_t count = self->count - self->cursor;
        count = count < block ? count : block;
        count = count < left ? count : left;
        entering = most_violated(self, self->cursor, self->cursor + count, violation);
        self->cursor = self->cursor + count == self->count ? 0 : self->cursor + count;
        left -= count;
    }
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
            flow = tree->crossing[slot] == TS_NONE
                       ? room
                       : flow + ts_capacity(capacities, tree->crossing[slot] ^ 1);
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
        tree->resting
            ? choose_blocking(tree, flow ? -flow : ts_capacity(tree->capacities, crossing), &side,
                              &index)
            : (int64_t)choose_leaving(tree, &side, &index);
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
    uint32_t origin = ts_pieces_exchange(pieces, tree, side, index),
             leaving = tree->path[side][index];
    replace_outside(self, place, tree->crossing[leaving], tree->branch[leaving].flow);
    ts_tree_exchange(tree, side, index, crossing, flow + amount);
    if (origin != TS_NONE)
        self->offset[pieces->count - 1] = self->offset[origin];
    price shift = side ? violation : -violation;
    uint32_t top = pieces->piece_of[tree->node_of[tree->end[side]]];
    for (uint32_t piece = top; piece != TS_NONE; piece = ts_pieces_walk(pieces, top, piece)) {
        self->offset[piece] += shift;
        pieces->effort++;
    }
}

/* A pivot with its upkeep. */
static ts_code take_step(solver *self, uint32_t entering, price violation) {
    const ts_tree *tree = self->common.tree;
    if (self->pieces.count == self->pieces.capacity ||
        self->pieces.effort > TS_RENUMBER_EFFORT * (size_t)tree->node_count)
        merge_pieces(self);
    size_t effort = self->pieces.effort;
    self->pieces.moved = 0;
    pivot(self, entering, violation);
    self->steps += TS_PIVOT_STEPS + self->pieces.moved + (self->pieces.effort - effort) +
                   TS_CYCLE_LINK_STEPS * ((size_t)tree->length[0] + tree->length[1]);
    return ts_stop_due(self->common.stop, &self->steps) ? TS_ERR_STOPPED : TS_OK;
}

/* Takes only violations above `least`, and says in `optimal` whether none is left. */
static ts_code pivot_above(solver *self, price least, uint64_t limit) {
    ts_simplex *simplex = &self->common;
    uint32_t block =
        TS_LEAST_PRICING_BLOCK +
        (uint32_t)((self->waiting_end ? TS_ADMITTED_BLOCK_PER_ROOT : TS_PRICING_BLOCK_PER_ROOT) *
                   sqrt(self->count));
    simplex->optimal = false;
    if (ts_stop_due(simplex->stop, &self->steps))
        return TS_ERR_STOPPED;
    while (simplex->pivots < limit && simplex->endless_crossing == TS_NONE) {
        price violation = least;
        uint32_t entering = choose_entering(self, block, &violation);
        simplex->optimal = entering == TS_NONE;
        if (simplex->optimal)
            break;
        simplex->pivots++;
        TS_TRY(take_step(self, entering, violation));
    }
    return TS_OK;
}

/* Hangs an idle node from the active one that its `via` leads to. */
static ts_code hang(solver *self, uint32_t node) {
    sifter *sift = self->sift;
    const ts_network *network = &sift->network;
    uint32_t via = sift->via[node];
    for (uint32_t i = network->first[node]; i < network->first[node + 1]; i++, self->steps++)
        if (sift->active[network->incident[i].node] && network->incident[i].link != via >> 1)
            put_outside(self, self->count++, network->incident[i].link);
    activate(sift, node);
    put_outside(self, self->count++, via >> 1);
    return take_step(self, 2 * (self->count - 1) + (via & 1), 0);
}

/* Makes the paths that would pay active, from their ends. */
static ts_code admit_paths(solver *self) {
    sifter *sift = self->sift;
    for (uint32_t i = 0, count = sift->count; i < count; i++) {
        uint32_t *entry = &sift->entry[sift->listed[i]], *path = sift->target, length = 0;
        if (*entry == TS_NONE)
            continue;
        for (uint32_t v = ts_crossing_end(&sift->network, *entry); !sift->active[v];
             v = ts_crossing_end(&sift->network, sift->via[v]))
            path[length++] = v;
        *entry = TS_NONE;
        while (length)
            TS_TRY(hang(self, path[--length]));
    }
    return TS_OK;
}

/* Takes in the waiting link that pays most from each block of them. */
static ts_code admit_waiting(solver *self, price least) {
    uint32_t block = 1 + (self->waiting_end - self->first_waiting) /
                             (uint32_t)(TS_ADMITTED_PER_NODE * self->common.tree->node_count);
    for (uint32_t first = self->first_waiting; first < self->waiting_end; first += block) {
        if (ts_stop_due(self->common.stop, &self->steps))
            return TS_ERR_STOPPED;
        price violation = least;
        uint32_t entering = most_violated(
            self, first, self->waiting_end - first < block ? self->waiting_end : first + block,
            &violation);
        if (entering == TS_NONE)
            continue;
        uint32_t place = entering >> 1, link = self->number[place];
        self->outside[place] = self->outside[self->first_waiting];
        self->number[place] = self->number[self->first_waiting++];
        put_outside(self, self->count++, link);
    }
    return TS_OK;
}

/* Takes in paths through idle nodes for as long as any would pay. */
static ts_code sift_nodes(solver *self, price least, uint64_t limit) {
    ts_simplex *simplex = &self->common;
    for (uint32_t before = 0; before < self->sift->count;) {
        TS_TRY(pivot_above(self, least, limit));
        if (!simplex->optimal)
            return TS_OK;
        before = self->sift->count;
        simplex->optimal = false;
        TS_TRY(price_idle(self, self->sift, least));
        TS_TRY(admit_paths(self));
    }
    simplex->optimal = true;
    return TS_OK;
}

/* The same with waiting links. The optimum among the others is not worth reaching before the end.
 */
static ts_code sift_links(solver *self, price least, uint64_t limit) {
    ts_simplex *simplex = &self->common;
    do {
        uint32_t before = self->first_waiting;
        simplex->optimal = false;
        TS_TRY(admit_waiting(self, least));
        uint64_t start = simplex->pivots,
                 enough = start + TS_ADMITTED_PER_NODE * simplex->tree->node_count / 2 + 1;
        TS_TRY(pivot_above(self, least, enough < limit ? enough : limit));
        simplex->optimal &= before == self->first_waiting && start == simplex->pivots;
    } while (!simplex->optimal && simplex->pivots < limit);
    return TS_OK;
}

static ts_code sift_above(solver *self, price least, uint64_t limit) {
    return (self->sift          ? sift_nodes
            : self->waiting_end ? sift_links
                                : pivot_above)(self, least, limit);
}

static ts_code run(ts_simplex *simplex, uint64_t limit) {
    solver *self = (solver *)simplex;
    return take_new_links(self) ? sift_above(self, 0, limit) : TS_ERR_MEMORY;
}

static ts_code repair(ts_simplex *simplex, bool quickly) {
    solver *self = (solver *)simplex;
    price least =
        price_of(self, simplex->closed_cost) * (simplex->estimate ? TS_DEFICIT_DEPTH : 1) / 2 - 1;
    ts_code code = (quickly && self->sift ? pivot_above : sift_above)(self, least, UINT64_MAX);
    simplex->optimal = false;
    return code;
}

/* Each tree takes the level at which it agrees with the estimate on average. The tree is freshly
 * numbered, so a root's nodes follow it. */
static void meet_estimate(solver *self, const double *estimate) {
    const ts_tree *tree = self->common.tree;
    double most = self->common.closed_cost / 2;
    price depth = TS_DEFICIT_DEPTH * price_of(self, self->common.closed_cost);
    for (uint32_t root = 1; root <= tree->node_count; root += tree->branch[root].size) {
        uint32_t size = tree->branch[root].size;
        double sum = 0;
        for (uint32_t slot = root; slot < root + size; slot++)
            sum += ts_max(ts_min(estimate[tree->node_of[slot]], most), -most) * self->common.scale -
                   (double)self->base[tree->node_of[slot]];
        price level = (price)(sum / size) - (tree->branch[root].flow < 0 ? depth : 0);
        for (uint32_t slot = root; slot < root + size; slot++)
            self->base[tree->node_of[slot]] += level;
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
    self->common.potentials = potentials;
    self->common.settle = settle;
    self->base = TS_NEW(common.arena, price, (size_t)tree->node_count + 1);
    self->offset = TS_NEW(common.arena, price, self->pieces.capacity);
    if (common.arena->failed || (common.estimate && !open_sifter(self)) || !take_first_links(self))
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
    if (common.estimate && !self->sift && self->count / TS_DENSE_SIMPLEX_LINKS > tree->node_count) {
        self->waiting_end = self->count;
        self->count = 0;
    }
    if (self->sift)
        take_samples(self, self->sift);
    return &self->common;
}

#endif
