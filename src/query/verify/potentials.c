/* The lower bound of an answer. */
#include "query/verify/audit.h"

#include <math.h>
#include <stdlib.h>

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
    /* A flow of real amounts may be a grain short, and so may the sum that was taken along it. A
     * smaller flow must not buy a whole grain's worth. */
    long double rounding = 0;
    for (size_t i = 0; ts_audit_has_flows(audit) && i < audit->answer->flow_count; i++) {
        ts_flow flow = audit->answer->flows[i];
        rounding += fminl(audit->grain, flow.amount) * ts_audit_unit_cost(audit, flow);
    }
    if (!(claimed <= bound + SUM_TOLERANCE * scale + rounding))
        return TS_REJECT(audit, "the potentials prove a lower bound of %.16g, not %.16g", bound,
                         claimed);
    return TS_OK;
}

ts_code ts_audit_potentials(ts_audit *audit) {
    TS_TRY(check_potentials(audit));
    return check_bound(audit);
}
