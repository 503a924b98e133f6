/* Seeded random requests on symmetric graphs, and a reference that shares nothing with the library.
 * Any failure here aborts. */
#ifndef TESTS_FRAMEWORK_INSTANCE_H
#define TESTS_FRAMEWORK_INSTANCE_H

#include "transship_framework.h"

enum {
    MAX_NODES = 256,
    MAX_EDGES = 4096,
    MAX_CHANGES = 8,
};

typedef enum shape {
    SPARSE,    /* a random tree, and twice as many edges again */
    DENSE,     /* each pair with chance 1/2 */
    GEOMETRIC, /* points of the plane, joined to near ones at their distance */
    GRID,
    RING, /* with a few chords: the worst shape for a spanning tree */
    HUBS,
    ISLANDS, /* three components and two lone nodes, with loops and parallel edges */
    SHAPES,
} shape;

typedef enum pricing {
    PLAIN, /* 1 to 100 */
    EQUAL,
    SOME_FREE,
    WIDE,    /* 1e-3 to 1e6 */
    EXTREME, /* 1e-3 to 1e12 */
    PRICINGS,
} pricing;

typedef enum load {
    EVERYWHERE,
    ONE_PAIR,
    FEW,     /* real amounts */
    DEPOTS,  /* unbalanced: a few nodes hold many times what the others want */
    UNEQUAL, /* unbalanced either way, in each component */
    LOADS,
    BALANCED_LOADS = DEPOTS,
} load;

typedef struct instance {
    uint32_t node_count, edge_count;
    ts_edge edges[MAX_EDGES]; /* with `changes` applied, which the index lacks */
    double demand[MAX_NODES];
    ts_edge_change changes[MAX_CHANGES];
    size_t change_count;
    ts_index *index;
    uint64_t seed;
} instance;

/* The graph and its index, with no demand yet. */
instance *instance_new(uint32_t node_count, shape, pricing, uint64_t seed);
instance *instance_from_edges(uint32_t node_count, const ts_edge *edges, uint32_t edge_count);
void instance_free(instance *);

/* Closes some edges and changes the cost of others. Draw the demand afterwards. */
void instance_change(instance *);
void instance_draw_demand(instance *, load);
/* For TS_METHOD_MW, with flows and potentials. It borrows from the instance. */
ts_request instance_request(const instance *, const char *oracle, double epsilon);
/* From 0 to 1. */
double instance_random(instance *);

/* The least cost of moving as much of `demand` as can move. */
double reference_optimum(const instance *, const double *demand);
/* The largest |p(u) - p(v)| / cost, after allowing for the rounding of p(u) and p(v). */
double reference_width(const instance *, const double *potential);
double reference_worth(const instance *, const double *demand, const double *potential);
/* Returns the cost of `flow`, one per edge, and sets what it leaves of the instance's demand. */
double reference_cost(const instance *, const double *flow, double *residual);

#endif
