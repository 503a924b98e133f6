/* The upper bound of an answer. */
#include "query/verify/audit.h"

#include "base/sets.h"
#include <float.h>
#include <math.h>

/* ---- No more could move ---- */

typedef struct residual {
    uint32_t *first;       /* per node */
    uint32_t *next, *head; /* per arc */
    uint32_t count;
} residual;

static void add_arc(residual *arcs, uint32_t from, uint32_t to) {
    arcs->head[arcs->count] = to;
    arcs->next[arcs->count] = arcs->first[from];
    arcs->first[from] = arcs->count++;
}

/* More can be sent along any open edge, and back along any flow of more than a `trifle`. */
static void list_arcs(const ts_audit *audit, long double trifle, residual *arcs) {
    for (uint32_t e = 0; e < audit->graph->edge_count; e++) {
        ts_edge edge = audit->edges[e];
        if (isfinite(edge.cost))
            add_arc(arcs, edge.from, edge.to);
        if (isfinite(edge.reverse_cost))
            add_arc(arcs, edge.to, edge.from);
    }
    for (size_t i = 0; i < audit->answer->flow_count; i++)
        if (audit->answer->flows[i].amount > trifle)
            add_arc(arcs, audit->answer->flows[i].to, audit->answer->flows[i].from);
}

/* `left` is what stays at each node: positive for supply. A `trifle` counts as nothing. */
static ts_code check_most_moved(ts_audit *audit, const long double *left, long double trifle) {
    ts_arena *arena = &audit->arena;
    uint32_t nodes = audit->graph->node_count, reached = 0;
    size_t most = 2 * (size_t)audit->graph->edge_count + audit->answer->flow_count;
    residual arcs = {TS_NONES(arena, nodes), TS_NEW(arena, uint32_t, most),
                     TS_NEW(arena, uint32_t, most), 0};
    uint32_t *queue = TS_NEW(arena, uint32_t, nodes), *origin = TS_NONES(arena, nodes);
    if (arena->failed)
        return TS_FAIL_MEMORY(audit->error);
    list_arcs(audit, trifle, &arcs);
    for (uint32_t v = 0; v < nodes; v++)
        if (left[v] > trifle)
            queue[reached++] = origin[v] = v;
    for (uint32_t i = 0; i < reached; i++) {
        TS_TRY(ts_audit_poll(audit));
        uint32_t v = queue[i];
        if (-left[v] > trifle)
            return TS_REJECT(audit, "more could move, from node %s to node %s",
                             ts_node_label(audit, origin[v]).text, ts_node_label(audit, v).text);
        for (uint32_t arc = arcs.first[v]; arc != TS_NONE; arc = arcs.next[arc]) {
            if (origin[arcs.head[arc]] == TS_NONE) {
                origin[arcs.head[arc]] = origin[v];
                queue[reached++] = arcs.head[arc];
            }
        }
    }
    return TS_OK;
}

/* ---- The flows ---- */

static ts_code check_flow(ts_audit *audit, ts_flow flow, uint32_t *trees) {
    if (flow.edge >= audit->graph->edge_count)
        return TS_REJECT(audit, "a flow is on no edge of the graph");
    const char *fault = NULL;
    if (isinf(ts_audit_unit_cost(audit, flow)))
        fault = "does not follow it in an open direction";
    else if (!(flow.amount > 0 && isfinite(flow.amount)))
        fault = "is not positive";
    else if (audit->whole && flow.amount != floor(flow.amount))
        fault = "is not a whole number, though the amounts are";
    else if (!ts_sets_join(trees, flow.from, flow.to))
        fault = "closes a cycle, and flows must form a forest";
    if (fault)
        return TS_REJECT(audit, "the flow on edge %s %s", ts_edge_label(audit, flow.edge).text,
                         fault);
    return TS_OK;
}

/* A node of the flows' forest. With one flow left at it, the exclusive-or names that flow. */
typedef struct junction {
    long double sent, traffic;
    long double beneath; /* the amounts of the node, and of those that were peeled off into it */
    uint32_t degree, flows;
} junction;

static long double last_digit(const ts_audit *audit, long double amount) {
    return audit->grain > 0 ? DBL_EPSILON / 2 * amount : 0;
}

static ts_code check_nodes(ts_audit *audit, const junction *at) {
    long double missed = 0;
    for (uint32_t v = 0; v < audit->graph->node_count; v++) {
        TS_TRY(ts_audit_poll(audit));
        long double miss = fabsl(at[v].sent - audit->served[v]) - audit->rounding -
                           last_digit(audit, at[v].traffic);
        missed += miss <= 0 ? 0 : miss;
        if (!(missed == 0 || missed <= audit->dropped))
            return TS_REJECT(audit, "the flows take %.16Lg out of node %s, and should take %.16Lg",
                             at[v].sent, ts_node_label(audit, v).text, audit->served[v]);
    }
    return TS_OK;
}

/* Misses that are each small may add up along a path. So every flow is also held against all the
 * amounts on one side of it, from the leaves inwards. Leaves each tree's excess at one of its
 * nodes, and 0 at the others. */
static ts_code check_cuts(ts_audit *audit, junction *at) {
    long double worst = 0, unmoved = 0;
    uint32_t worst_edge = 0;
    for (uint32_t start = 0; start < audit->graph->node_count; start++) {
        for (uint32_t v = start, next; at[v].degree == 1; v = next) {
            TS_TRY(ts_audit_poll(audit));
            ts_flow flow = audit->answer->flows[at[v].flows];
            next = flow.from == v ? flow.to : flow.from;
            long double miss = fabsl(at[v].beneath - (flow.from == v ? flow.amount : -flow.amount));
            if (miss - last_digit(audit, flow.amount) > worst) {
                worst = miss - last_digit(audit, flow.amount);
                worst_edge = flow.edge;
            }
            at[next].beneath += at[v].beneath;
            at[next].flows ^= at[v].flows;
            at[next].degree--;
            at[v] = (junction){0};
        }
    }
    for (uint32_t v = 0; v < audit->graph->node_count; v++)
        unmoved += fabsl(at[v].beneath);
    if (!(fabsl(unmoved - audit->dropped) <=
          audit->rounding + last_digit(audit, 2 * audit->answer->residue)))
        return TS_REJECT(audit,
                         "the flows leave %.16Lg unmoved, and the residue has %.16Lg of that",
                         unmoved, audit->dropped);
    if (!(worst <= audit->rounding + unmoved))
        return TS_REJECT(audit,
                         "the flow on edge %s is %.16Lg off the amounts on either side of it",
                         ts_edge_label(audit, worst_edge).text, worst);
    return TS_OK;
}

/* Beyond rounding, only what cannot move may be dropped. */
static ts_code check_dropped(ts_audit *audit, const junction *at) {
    bool partial = audit->request->balance == TS_BALANCE_PARTIAL;
    if (!partial && audit->dropped <= audit->rounding)
        return TS_OK;
    long double *left = TS_NEW(&audit->arena, long double, audit->graph->node_count);
    if (!left)
        return TS_FAIL_MEMORY(audit->error);
    for (uint32_t v = 0; v < audit->graph->node_count; v++)
        left[v] = partial ? audit->net[v] - audit->served[v] : at[v].beneath;
    /* Leftovers are listed, not worked out from flows, so even the smallest is no rounding. */
    return check_most_moved(audit, left, partial ? 0 : audit->rounding);
}

ts_code ts_audit_flows(ts_audit *audit) {
    const ts_result *answer = audit->answer;
    uint32_t *trees = ts_sets_new(&audit->arena, audit->graph->node_count);
    junction *at = TS_ZEROS(&audit->arena, junction, audit->graph->node_count);
    if (!trees || !at)
        return TS_FAIL_MEMORY(audit->error);
    for (uint32_t v = 0; v < audit->graph->node_count; v++)
        at[v].beneath = audit->served[v];
    long double cost = 0;
    for (size_t i = 0; i < answer->flow_count; i++) {
        ts_flow flow = answer->flows[i];
        TS_TRY(ts_audit_poll(audit));
        TS_TRY(check_flow(audit, flow, trees));
        for (unsigned end = 0; end < 2; end++) {
            junction *own = &at[end ? flow.to : flow.from];
            own->sent += end ? -flow.amount : flow.amount;
            own->traffic += flow.amount;
            own->degree++;
            own->flows ^= (uint32_t)i;
        }
        cost += (long double)flow.amount * ts_audit_unit_cost(audit, flow);
    }
    TS_TRY(check_nodes(audit, at));
    if (!(fabs(answer->cost - (double)cost) <= SUM_TOLERANCE * (double)cost))
        return TS_REJECT(audit, "the flows cost %.16Lg, not %.16g", cost, answer->cost);
    TS_TRY(check_cuts(audit, at));
    return check_dropped(audit, at);
}
