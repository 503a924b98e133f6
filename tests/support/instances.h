/* Seeded graphs and demands for the tests of the solvers. A failure in here fails the test. */
#ifndef TESTS_SUPPORT_INSTANCES_H
#define TESTS_SUPPORT_INSTANCES_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "transship_plan.h"

enum {
    EVERYTHING = TS_WANT_FLOWS | TS_WANT_POTENTIALS
};

/* A square of streets with whole costs. All nodes reach each other, unless `acyclic`. */
typedef struct town {
    uint32_t side;
    uint64_t seed;
    bool one_way; /* a third of the inner east-west streets, and unequal directions elsewhere */
    bool acyclic; /* every street leads east or south */
    bool river;   /* splits it into two halves with one bridge */
    ts_prepare_options prepare;
} town;

ts_graph *town_graph(town plan);

typedef struct instance {
    ts_index *index;
    ts_workspace *workspace;
    uint32_t node_count;
    double *net; /* per node */
    ts_result result;
} instance;

instance instance_of(town plan);
void instance_free(instance *made);

/* Makes `net` that many pairs of a supply in the first half of the nodes and a demand in the second
 * that lies no further west, or with `mixed` both anywhere. */
void draw_pairs(instance *made, uint32_t pairs, bool mixed, uint64_t seed);
/* `request` with `net` as its supply. */
ts_request request_for(const instance *made, ts_request request);
/* Solves that into `result`, and requires flows and potentials that prove the gap. */
void prove(instance *made, ts_request request);

#endif
