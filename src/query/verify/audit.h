/* What the parts of ts_verify share. Nothing here is the solver's. */
#ifndef TS_QUERY_VERIFY_AUDIT_H
#define TS_QUERY_VERIFY_AUDIT_H

#include "base/arena.h"
#include "base/error.h"
#include "graph/graph.h"

/* What docs/api.md promises. The solver has its own numbers, so a slip in them cannot hide here. */
#define OPTIMAL_GAP 1e-9
#define SUM_TOLERANCE 1e-10      /* relative: the order of a long sum is free */
#define GAP_DIGITS 1e-12         /* a gap is a quotient of two rounded bounds */
#define BALANCE_TOLERANCE 1e-6L  /* of a component's larger side */
#define STRANDED_TOLERANCE 1e-9L /* of all supply and demand */
#define LARGEST_WHOLE 0x1p60L    /* beyond this total, whole numbers count as real ones */
#define LARGEST_EXACT 0x1p53L    /* beyond this total, whole flows may not be doubles */
#define GRAIN 0x1p-60L           /* of all supply and demand: what real amounts are rounded to */
/* The last digits of real amounts: this share of them all, and never more than MOST_DUST. */
#define DUST 0x1p-50L
#define MOST_DUST 0x1p-5L
#define PARTIAL_TOLERANCE 0x1p-45L /* totals this close count as equal, within MOST_DUST */
/* Under `partial`, entries of this many times the other side's total add nothing to the rounding.
 */
#define UNLIMITED 0x1p31L
#define UNLIMITED_KEPT 0x1p11L /* times that total: what counts of them */

typedef struct ts_audit {
    const ts_graph *graph;
    const ts_request *request;
    const ts_result *answer;
    ts_error *error;
    ts_arena arena;
    size_t steps;         /* for polling the request's stop */
    ts_edge *edges;       /* with the request's changes */
    uint32_t *component;  /* per node: a node of its component, ignoring directions and changes */
    long double *net;     /* per node, once balanced */
    long double *served;  /* per node: `net` less what the answer says is left over */
    long double *surplus; /* per node: what `net` leaves out of unlimited entries; or NULL */
    bool whole;           /* every amount is a whole number */
    /* These are 0 if the amounts are exact. */
    long double rounding; /* how much of the amounts, in all, may be their rounding */
    long double grain;    /* the solver's fixed point */
    long double dropped;  /* how much of the residue was not scaled away, but left where it is */
} ts_audit;

/* Sets `edges` to `dropped` from the request, and checks the answer's residue and leftovers. */
ts_code ts_audit_amounts(ts_audit *audit);

/* The flows meet the amounts, cost what is claimed, and leave nothing that could move. */
ts_code ts_audit_flows(ts_audit *audit);
/* The potentials obey every edge, and prove the lower bound that is claimed. */
ts_code ts_audit_potentials(ts_audit *audit);

static inline bool ts_audit_has_flows(const ts_audit *audit) {
    return audit->request->want & (TS_WANT_FLOWS | TS_WANT_SHIPMENTS);
}

/* INFINITY unless the flow follows its edge in an open direction. */
static inline double ts_audit_unit_cost(const ts_audit *audit, ts_flow flow) {
    ts_edge edge = audit->edges[flow.edge];
    if (flow.from == edge.from && flow.to == edge.to)
        return edge.cost;
    return flow.from == edge.to && flow.to == edge.from ? edge.reverse_cost : INFINITY;
}

/* Call once for each step of a loop. */
static inline ts_code ts_audit_poll(ts_audit *audit) {
    audit->steps += TS_MISS_STEPS / 4; /* most loops here read in order */
    if (ts_stop_due(audit->request->stop, &audit->steps))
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
