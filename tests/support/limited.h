/* Seeded problems with limits and prices, on a square of streets. */
#ifndef TESTS_SUPPORT_LIMITED_H
#define TESTS_SUPPORT_LIMITED_H

#include "instances.h"

enum {
    MOST_ENTRIES = 64,
    LIMITED_NODES = 3
};

typedef struct limited_town {
    uint32_t side, entries;
    uint32_t seed; /* also picks the balance, and which features there are */
} limited_town;

/* `request` points into it, so it must stay where it is. */
typedef struct limited_instance {
    instance made;
    const ts_graph *graph;
    ts_request request;
    uint32_t nodes[2][MOST_ENTRIES], limited_nodes[LIMITED_NODES];
    double amounts[2][MOST_ENTRIES], prices[2][MOST_ENTRIES], node_capacities[LIMITED_NODES];
} limited_instance;

/* Free it with instance_free(&drawn->made). */
void draw_limited(limited_town plan, limited_instance *drawn);

#endif
