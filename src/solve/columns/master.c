#include "solve/columns/master.h"

#include "solve/tuning.h"
#include <math.h>

static bool grow(ts_arena *arena, ts_master *master, uint32_t capacity) {
    master->capacity = capacity;
    master->columns = ts_arena_copy(arena, master->columns, master->network.link_count, capacity,
                                    sizeof *master->columns);
    return ts_network_reserve(arena, &master->network, capacity);
}

bool ts_master_new(ts_arena *arena, uint32_t node_count, uint32_t link_count, uint32_t place_count,
                   ts_master *master) {
    *master = (ts_master){.network = {.node_count = node_count + node_count / TS_TERMINALS_PER_HUB},
                          .next_hub = node_count,
                          .hub_at = TS_NONES(arena, place_count),
                          .passing = TS_ZEROS(arena, uint32_t, place_count),
                          .partner = TS_NONES(arena, node_count),
                          .hub_column = TS_NONES(arena, node_count)};
    return grow(arena, master, link_count + TS_COLUMNS_PER_TERMINAL * node_count);
}

static void admit_direct(ts_master *master, const ts_candidate *path) {
    uint32_t from = path->terminal[0], to = path->terminal[1];
    if (master->partner[from] == to || master->partner[to] == from)
        return;
    master->partner[from] = to;
    master->partner[to] = from;
    uint32_t link =
        ts_network_append(&master->network, from, to, path->cost[0] + path->cost[1], INFINITY);
    master->columns[link].steps = (ts_steps){path->steps[0].from, path->steps[1].to};
}

static void admit_half(ts_master *master, const ts_candidate *path, unsigned side, uint32_t hub) {
    const ts_network *network = &master->network;
    uint32_t terminal = path->terminal[side];
    for (uint32_t link = master->hub_column[terminal]; link != TS_NONE;
         link = master->columns[link].next)
        if ((side ? network->low : network->high)[link] == hub &&
            network->up[link] <= path->cost[side])
            return;
    uint32_t link = ts_network_append(&master->network, side ? hub : terminal,
                                      side ? terminal : hub, path->cost[side], INFINITY);
    master->columns[link] = (ts_column){path->steps[side], master->hub_column[terminal]};
    master->hub_column[terminal] = link;
}

bool ts_master_admit(ts_master *master, ts_candidates *found) {
    uint32_t needed = master->network.link_count + 2 * found->count;
    if (needed > master->capacity && !grow(found->arena, master, 2 * needed))
        return false;
    const ts_candidate *end = found->items + found->count;
    for (const ts_candidate *path = found->items; path < end; path++)
        master->passing[path->place]++;
    for (const ts_candidate *path = found->items; path < end; path++) {
        uint32_t *hub = &master->hub_at[path->place];
        if (*hub == TS_NONE && master->passing[path->place] >= TS_HUB_TRAFFIC &&
            master->next_hub < master->network.node_count)
            *hub = master->next_hub++;
        if (*hub == TS_NONE) {
            admit_direct(master, path);
        } else {
            admit_half(master, path, 1, *hub);
            admit_half(master, path, 0, *hub);
        }
    }
    for (const ts_candidate *path = found->items; path < end; path++) {
        master->passing[path->place] = 0;
        master->partner[path->terminal[0]] = master->partner[path->terminal[1]] = TS_NONE;
    }
    found->count = 0;
    return true;
}
