/* The lanes of a market: shortest paths from supply to demand, each as one link.
 *
 * Where all paths share a bridge, every terminal asks for the same partner, and pairing them off
 * would take a round each. So a place that several new paths pass becomes a hub, a node of the
 * market, and those paths become two lanes each, which combine freely. */
#ifndef TS_SOLVE_LANES_H
#define TS_SOLVE_LANES_H

#include "base/error.h"
#include "oracle/network.h"

/* A path from one terminal by a place to another. Its halves are the steps from[i] up to to[i],
 * which lie side by side. */
typedef struct ts_proposal {
    uint32_t terminal[2];
    uint32_t place;
    double cost[2];
    struct ts_steps {
        size_t from, to;
    } steps[2];
} ts_proposal;

typedef struct ts_lanes_found {
    ts_arena *arena;
    const double *potential; /* per terminal */
    bool keep_steps;
    ts_proposal *proposals; /* of this round: at most one per terminal */
    uint32_t count;
    uint32_t *steps; /* of all rounds */
    size_t step_count, step_capacity;
    ts_stop stop;
    size_t unpolled; /* steps */
} ts_lanes_found;

/* Room for a path of `count` steps. TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_lanes_expect(ts_lanes_found *found, size_t count);

static inline void ts_lanes_step(ts_lanes_found *found, double *total, double cost, uint32_t step) {
    *total += cost;
    found->unpolled += TS_MISS_STEPS;
    if (found->keep_steps)
        found->steps[found->step_count++] = step;
}

/* Keeps a proposal if it pays by more than rounding, and otherwise takes back the steps from
 * `first_step` on. */
void ts_lanes_propose(ts_lanes_found *found, const ts_proposal *proposal, size_t first_step);

typedef struct ts_lane {
    struct ts_steps steps;
    uint32_t next; /* the terminal's previous lane to or from a hub */
} ts_lane;

typedef struct ts_lane_book {
    ts_network network; /* its last nodes are for hubs */
    uint32_t capacity;
    ts_lane *lanes;     /* per link */
    uint32_t next_hub;  /* node */
    uint32_t *hub_at;   /* per place */
    uint32_t *passing;  /* per place: this round's proposals */
    uint32_t *partner;  /* per terminal: the other end of its newest whole lane in this round */
    uint32_t *hub_lane; /* per terminal: its newest lane to or from a hub */
} ts_lane_book;

/* A book without lanes, with `node_count` nodes besides the hubs and room for twice as many
 * links. These give false if `arena` ran out. */
bool ts_lane_book_new(ts_arena *arena, uint32_t node_count, uint32_t place_count,
                      ts_lane_book *book);
/* Turns the proposals into links. A new hub's first link leads from it to a terminal. */
bool ts_lane_book_admit(ts_lane_book *book, ts_lanes_found *found);

#endif
