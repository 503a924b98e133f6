/* Weak duality: a flow that meets the amounts costs at least the optimum, and potentials that obey
 * every edge give at most the optimum. Every test is written so that a NaN fails it. */
#include "transship_plan.h"

#include "query/verify.h"
#include <float.h>
#include <math.h>
#include <stdlib.h>

#define SUM_TOLERANCE 1e-10 /* relative: the order of a long sum is free */
#define OPTIMAL_GAP 1e-9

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

/* More can be sent along any open edge, and back along any flow. */
static void list_arcs(const ts_audit *audit, residual *arcs) {
    for (uint32_t e = 0; e < audit->graph->edge_count; e++) {
        ts_edge edge = audit->edges[e];
        if (isfinite(edge.cost))
            add_arc(arcs, edge.from, edge.to);
        if (isfinite(edge.reverse_cost))
            add_arc(arcs, edge.to, edge.from);
    }
    for (size_t i = 0; i < audit->answer->flow_count; i++)
        if (audit->answer->flows[i].amount > audit->rounding)
            add_arc(arcs, audit->answer->flows[i].to, audit->answer->flows[i].from);
}

/* `left` is what stays at each node: positive for supply. */
static ts_code check_most_moved(ts_audit *audit, const long double *left) {
    ts_arena *arena = &audit->arena;
    uint32_t nodes = audit->graph->node_count, reached = 0;
    size_t most = 2 * (size_t)audit->graph->edge_count + audit->answer->flow_count;
    residual arcs = {TS_NONES(arena, nodes), TS_NEW(arena, uint32_t, most),
                     TS_NEW(arena, uint32_t, most), 0};
    uint32_t *queue = TS_NEW(arena, uint32_t, nodes), *origin = TS_NONES(arena, nodes);
    if (arena->failed)
        return TS_FAIL_MEMORY(audit->error);
    list_arcs(audit, &arcs);
    for (uint32_t v = 0; v < nodes; v++)
        if (left[v] > audit->rounding)
            queue[reached++] = origin[v] = v;
    for (uint32_t i = 0; i < reached; i++) {
        TS_TRY(ts_audit_poll(audit));
        uint32_t v = queue[i];
        if (-left[v] > audit->rounding)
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

/* INFINITY unless the flow follows its edge in an open direction. */
static double unit_cost(const ts_audit *audit, ts_flow flow) {
    ts_edge edge = audit->edges[flow.edge];
    if (flow.from == edge.from && flow.to == edge.to)
        return edge.cost;
    return flow.from == edge.to && flow.to == edge.from ? edge.reverse_cost : INFINITY;
}

static ts_code check_flow(ts_audit *audit, ts_flow flow, uint32_t *trees) {
    if (flow.edge >= audit->graph->edge_count)
        return TS_REJECT(audit, "a flow is on no edge of the graph");
    const char *fault = NULL;
    if (isinf(unit_cost(audit, flow)))
        fault = "does not follow it in an open direction";
    else if (!(flow.amount > 0 && isfinite(flow.amount)))
        fault = "is not positive";
    else if (audit->whole && flow.amount != floor(flow.amount))
        fault = "is not a whole number, though the amounts are";
    else if (ts_audit_root(trees, flow.from) == ts_audit_root(trees, flow.to))
        fault = "closes a cycle, and flows must form a forest";
    if (fault)
        return TS_REJECT(audit, "the flow on edge %s %s", ts_edge_label(audit, flow.edge).text,
                         fault);
    trees[ts_audit_root(trees, flow.from)] = ts_audit_root(trees, flow.to);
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
    return check_most_moved(audit, left);
}

static ts_code check_flows(ts_audit *audit) {
    const ts_result *answer = audit->answer;
    uint32_t *trees = ts_audit_sets(audit);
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
        cost += (long double)flow.amount * unit_cost(audit, flow);
    }
    TS_TRY(check_nodes(audit, at));
    if (!(fabs(answer->cost - (double)cost) <= SUM_TOLERANCE * (double)cost))
        return TS_REJECT(audit, "the flows cost %.16Lg, not %.16g", cost, answer->cost);
    TS_TRY(check_cuts(audit, at));
    return check_dropped(audit, at);
}

/* ---- The lower bound ---- */

static ts_code check_potentials(ts_audit *audit) {
    const double *potential = audit->answer->potentials;
    for (uint32_t v = 0; v < audit->graph->node_count; v++)
        if (!potential || !isfinite(potential[v]))
            return TS_REJECT(audit, "node %s has no finite potential",
                             ts_node_label(audit, v).text);
    for (uint32_t e = 0; e < audit->graph->edge_count; e++) {
        TS_TRY(ts_audit_poll(audit));
        ts_edge edge = audit->edges[e];
        double drop = potential[edge.from] - potential[edge.to];
        if (!(drop <= edge.cost && -drop <= edge.reverse_cost))
            return TS_REJECT(audit, "the potentials fall by %.17g along edge %s, which costs %.17g",
                             fabs(drop), ts_edge_label(audit, e).text,
                             drop > 0 ? edge.cost : edge.reverse_cost);
    }
    return TS_OK;
}

/* The sum of served amount times potential. It is taken over differences, so that potentials far
 * from zero cannot turn rounding into a bound: along the flows if there are any. */
static long double weighted_sum(const ts_audit *audit) {
    const double *potential = audit->answer->potentials;
    long double sum = 0;
    for (size_t i = 0; ts_audit_has_flows(audit) && i < audit->answer->flow_count; i++) {
        ts_flow flow = audit->answer->flows[i];
        sum += (long double)flow.amount * (potential[flow.from] - potential[flow.to]);
    }
    for (uint32_t v = 0; !ts_audit_has_flows(audit) && v < audit->graph->node_count; v++)
        sum += audit->served[v] * ((long double)potential[v] - potential[audit->component[v]]);
    return sum;
}

typedef struct stock {
    long double used, spare;
    double potential;
} stock;

static int by_potential(const void *first, const void *second) {
    double a = ((const stock *)first)->potential, b = ((const stock *)second)->potential;
    return (a > b) - (a < b);
}

/* How much lower the weighted sum is for the best choice of as many units on one side: supply if
 * `sign` is 1, demand if it is -1. Trades the dearest used units for the cheapest spare ones. */
static long double regret(const ts_audit *audit, double sign, stock *stocks) {
    size_t count = 0;
    for (uint32_t v = 0; v < audit->graph->node_count; v++)
        if (sign * audit->net[v] > 0)
            stocks[count++] =
                (stock){sign * audit->served[v], sign * (audit->net[v] - audit->served[v]),
                        sign * audit->answer->potentials[v]};
    qsort(stocks, count, sizeof *stocks, by_potential);
    long double gain = 0;
    for (size_t low = 0, high = count; low + 1 < high;) {
        stock *cheap = &stocks[low], *dear = &stocks[high - 1];
        long double traded = fminl(cheap->spare, dear->used);
        if (traded > audit->rounding)
            gain += traded * (dear->potential - cheap->potential);
        cheap->spare -= traded;
        dear->used -= traded;
        low += cheap->spare <= 0;
        high -= dear->used <= 0;
    }
    return gain;
}

static ts_code check_bound(ts_audit *audit) {
    long double proven = weighted_sum(audit);
    if (audit->request->balance == TS_BALANCE_PARTIAL) {
        stock *stocks = TS_NEW(&audit->arena, stock, audit->graph->node_count);
        if (!stocks)
            return TS_FAIL_MEMORY(audit->error);
        proven -= regret(audit, 1, stocks) + regret(audit, -1, stocks);
    }
    double bound = proven > 0 ? (double)proven : 0, claimed = audit->answer->lower_bound;
    double scale = ts_audit_has_flows(audit) ? audit->answer->cost : bound;
    /* A flow of real amounts may be a grain short, and so may the sum that was taken along it. */
    long double rounding = 0;
    for (size_t i = 0; ts_audit_has_flows(audit) && i < audit->answer->flow_count; i++)
        rounding += audit->grain * unit_cost(audit, audit->answer->flows[i]);
    if (!(claimed <= bound + SUM_TOLERANCE * scale + rounding))
        return TS_REJECT(audit, "the potentials prove a lower bound of %.16g, not %.16g", bound,
                         claimed);
    return TS_OK;
}

static ts_code check_status(ts_audit *audit) {
    const ts_result *answer = audit->answer;
    if (!(answer->lower_bound >= 0 && answer->lower_bound <= answer->cost * (1 + SUM_TOLERANCE)))
        return TS_REJECT(audit, "the lower bound %.16g does not lie between 0 and the cost %.16g",
                         answer->lower_bound, answer->cost);
    double gap = answer->cost == 0 ? 0 : answer->cost / answer->lower_bound - 1;
    if (isinf(gap) ? answer->gap != gap : !(fabs(answer->gap - gap) <= 1e-12 * (1 + gap)))
        return TS_REJECT(audit, "the gap is %.16g, not %.16g", gap, answer->gap);
    double allowed = answer->status == TS_OPTIMAL          ? OPTIMAL_GAP
                     : answer->status == TS_WITHIN_EPSILON ? audit->request->epsilon
                                                           : INFINITY;
    if (!(gap <= allowed + 1e-15))
        return TS_REJECT(audit, "the gap is %.16g, and the status allows %g", gap, allowed);
    return TS_OK;
}

static ts_code check_all(ts_audit *audit) {
    bool has_potentials = audit->request->want & TS_WANT_POTENTIALS;
    if (!ts_audit_has_flows(audit) && !has_potentials)
        return TS_FAIL(audit->error, TS_ERR_ARGUMENT,
                       "the answer has neither flows nor potentials: include both in the request");
    TS_TRY(ts_audit_amounts(audit));
    if (ts_audit_has_flows(audit))
        TS_TRY(check_flows(audit));
    if (has_potentials) {
        TS_TRY(check_potentials(audit));
        TS_TRY(check_bound(audit));
    }
    return check_status(audit);
}

ts_code ts_verify(const ts_graph *graph, const ts_request *request, const ts_result *answer,
                  ts_error *error) {
    ts_audit audit = {.graph = graph, .request = request, .answer = answer, .error = error};
    ts_code code = check_all(&audit);
    ts_arena_free(&audit.arena);
    return code;
}
