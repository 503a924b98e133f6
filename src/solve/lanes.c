#include "solve/lanes.h"

#include <math.h>

enum {
    HUB_TRAFFIC = 5
}; /* paths in one round */

ts_code ts_lanes_expect(ts_lanes_found *found, size_t count) {
    if (ts_stop_due(found->stop, &found->unpolled))
        return TS_ERR_STOPPED;
    if (!found->keep_steps || found->step_capacity - found->step_count >= count)
        return TS_OK;
    found->step_capacity = 2 * found->step_capacity + count;
    found->steps = ts_arena_copy(found->arena, found->steps, found->step_count,
                                 found->step_capacity, sizeof *found->steps);
    return found->steps ? TS_OK : TS_ERR_MEMORY;
}

void ts_lanes_propose(ts_lanes_found *found, const ts_proposal *proposal, size_t first_step) {
    double high = found->potential[proposal->terminal[0]];
    double low = found->potential[proposal->terminal[1]];
    if (high - low - proposal->cost[0] - proposal->cost[1] > 0x1p-50 * (fabs(high) + fabs(low)))
        found->proposals[found->count++] = *proposal;
    else
        found->step_count = first_step;
}

static bool grow(ts_arena *arena, ts_lane_book *book, uint32_t capacity) {
    book->capacity = capacity;
    book->lanes =
        ts_arena_copy(arena, book->lanes, book->network.link_count, capacity, sizeof *book->lanes);
    return ts_network_reserve(arena, &book->network, capacity);
}

bool ts_lane_book_new(ts_arena *arena, uint32_t node_count, uint32_t place_count,
                      ts_lane_book *book) {
    *book = (ts_lane_book){.network = {.node_count = node_count + node_count / 2},
                           .next_hub = node_count,
                           .hub_at = TS_NONES(arena, place_count),
                           .passing = TS_ZEROS(arena, uint32_t, place_count),
                           .partner = TS_NONES(arena, node_count),
                           .hub_lane = TS_NONES(arena, node_count)};
    return grow(arena, book, 8 * node_count);
}

static void admit_whole(ts_lane_book *book, const ts_proposal *path) {
    uint32_t from = path->terminal[0], to = path->terminal[1];
    if (book->partner[from] == to || book->partner[to] == from)
        return;
    book->partner[from] = to;
    book->partner[to] = from;
    uint32_t link =
        ts_network_append(&book->network, from, to, path->cost[0] + path->cost[1], INFINITY);
    book->lanes[link].steps = (struct ts_steps){path->steps[0].from, path->steps[1].to};
}

static void admit_half(ts_lane_book *book, const ts_proposal *path, unsigned side, uint32_t hub) {
    const ts_network *network = &book->network;
    uint32_t terminal = path->terminal[side];
    for (uint32_t link = book->hub_lane[terminal]; link != TS_NONE; link = book->lanes[link].next)
        if ((side ? network->low : network->high)[link] == hub &&
            network->up[link] <= path->cost[side])
            return;
    uint32_t link = ts_network_append(&book->network, side ? hub : terminal, side ? terminal : hub,
                                      path->cost[side], INFINITY);
    book->lanes[link] = (ts_lane){path->steps[side], book->hub_lane[terminal]};
    book->hub_lane[terminal] = link;
}

bool ts_lane_book_admit(ts_lane_book *book, ts_lanes_found *found) {
    uint32_t needed = book->network.link_count + 2 * found->count;
    if (needed > book->capacity && !grow(found->arena, book, 2 * needed))
        return false;
    const ts_proposal *end = found->proposals + found->count;
    for (const ts_proposal *path = found->proposals; path < end; path++)
        book->passing[path->place]++;
    for (const ts_proposal *path = found->proposals; path < end; path++) {
        uint32_t *hub = &book->hub_at[path->place];
        if (*hub == TS_NONE && book->passing[path->place] >= HUB_TRAFFIC &&
            book->next_hub < book->network.node_count)
            *hub = book->next_hub++;
        if (*hub == TS_NONE) {
            admit_whole(book, path);
        } else {
            admit_half(book, path, 1, *hub);
            admit_half(book, path, 0, *hub);
        }
    }
    for (const ts_proposal *path = found->proposals; path < end; path++) {
        book->passing[path->place] = 0;
        book->partner[path->terminal[0]] = book->partner[path->terminal[1]] = TS_NONE;
    }
    found->count = 0;
    return true;
}
