/* What the two halves of ts_verify share. Nothing here is the solver's. */
#ifndef TS_QUERY_VERIFY_H
#define TS_QUERY_VERIFY_H

#include "base/arena.h"
#include "base/error.h"
#include "graph/graph.h"

typedef struct ts_audit {
    const ts_graph *graph;
    const ts_request *request;
    const ts_result *answer;
    ts_error *error;
    ts_arena arena;
    size_t steps;        /* for polling the request's stop */
    ts_edge *edges;      /* with the request's changes */
    uint32_t *component; /* per node: a node of its component, ignoring directions and changes */
    long double *net;    /* per node, once balanced */
    long double *served; /* per node: `net` less what the answer says is left over */
    bool whole;          /* every amount is a whole number */
    /* These are 0 if the amounts are exact. */
    long double rounding; /* how much of the amounts, in all, may be their rounding */
    long double grain;    /* the solver's fixed point */
    long double dropped;  /* how much of the residue was not scaled away, but left where it is */
} ts_audit;

/* Sets `edges` to `dropped` from the request, and checks the answer's residue and leftovers. */
ts_code ts_audit_amounts(ts_audit *audit);

/* Disjoint sets of nodes. NULL if memory ran out. */
uint32_t *ts_audit_sets(ts_audit *audit);
uint32_t ts_audit_root(uint32_t *sets, uint32_t node);

static inline bool ts_audit_has_flows(const ts_audit *audit) {
    return audit->request->want & (TS_WANT_FLOWS | TS_WANT_SHIPMENTS);
}

/* Call once for each step of a loop. */
static inline ts_code ts_audit_poll(ts_audit *audit) {
    if (++audit->steps % (1 << 14) == 0 && ts_stopped(audit->request->stop))
        return TS_FAIL_STOPPED(audit->error);
    return TS_OK;
}

#define TS_REJECT(audit, ...) TS_FAIL((audit)->error, TS_ERR_REJECTED, __VA_ARGS__)

/* An id for a message, cut short if it is long. */
typedef struct ts_label {
    char text[100];
} ts_label;
ts_label ts_node_label(const ts_audit *audit, uint32_t node);
ts_label ts_edge_label(const ts_audit *audit, uint32_t edge);

#endif
