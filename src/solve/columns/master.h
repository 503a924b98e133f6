/* The network of the restricted master problem: a link for each column, that is, for each shortest
 * path from supply to demand that has been found.
 *
 * Where all paths share a bridge, every terminal asks for the same partner, and pairing them off
 * would take a round each. So a place that several new paths pass becomes a hub, a node of the
 * master, and those paths become two columns each, which combine freely. */
#ifndef TS_SOLVE_COLUMNS_MASTER_H
#define TS_SOLVE_COLUMNS_MASTER_H

#include "index/network.h"
#include "solve/columns/candidates.h"

typedef struct ts_column {
    ts_steps steps;
    uint32_t next; /* the terminal's previous column to or from a hub */
} ts_column;

typedef struct ts_master {
    ts_network network; /* its last nodes are for hubs */
    uint32_t capacity;
    ts_column *columns; /* per link */
    uint32_t next_hub;  /* node */
    uint32_t *hub_at;   /* per place */
    uint32_t *passing;  /* per place: this round's candidates */
    uint32_t *partner;  /* per terminal: the other end of its newest direct column in this round */
    uint32_t *hub_column; /* per terminal: its newest column to or from a hub */
} ts_master;

/* A master without columns, with `node_count` nodes besides the hubs, and room for `link_count`
 * links and twice as many as it has nodes. These give false if `arena` ran out. */
bool ts_master_new(ts_arena *arena, uint32_t node_count, uint32_t link_count, uint32_t place_count,
                   ts_master *master);
/* Turns the candidates into links. A new hub's first link leads from it to a terminal. */
bool ts_master_admit(ts_master *master, ts_candidates *found);

#endif
