/* Where amounts may stay behind at no cost, a node may be keeping what others sent it. */
#ifndef TS_SOLVE_SEND_BACK_H
#define TS_SOLVE_SEND_BACK_H

#include "index/network.h"

typedef struct ts_partial_flow {
    const ts_network *network;
    const int64_t *units; /* per node */
    int64_t *flow;        /* per link: a forest */
    int64_t *staying;     /* per node: the part of `units` that the flow does not take out */
} ts_partial_flow;

/* Sends flow back upstream until no node keeps more than its own supply, with `side` 1, or its own
 * demand, with -1. False if `scratch` ran out. */
bool ts_send_back(ts_arena *scratch, ts_partial_flow work, int side);

#endif
