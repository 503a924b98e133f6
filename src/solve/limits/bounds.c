#include "solve/limits/bounds.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/total.h"
#include "solve/tuning.h"
#include <string.h>

/* ---- The upper bound ---- */

ts_cost_parts ts_limited_cost(const ts_problem *problem, const int64_t *flow) {
    const ts_limits *limits = problem->limits;
    const ts_network *network = &limits->network;
    long double edges = 0, entries[2] = {0, 0}, scale = problem->terminals.scale;
    for (uint32_t link = 0; link < limits->first_inlet_link; link++)
        if (flow[link])
            edges += fabsl((long double)flow[link]) *
                     ts_crossing_cost(network, 2 * link + (flow[link] < 0));
    for (uint32_t crossing = 0; limits->minimum && crossing < 2 * limits->first_inlet_link;
         crossing++)
        if (limits->minimum[crossing])
            edges += (long double)limits->minimum[crossing] * ts_crossing_cost(network, crossing);
    for (uint32_t link = limits->first_entry_link; link < network->link_count; link++)
        entries[ts_entry_at(limits->request, network->down_edge[link]).supplies] -=
            (long double)flow[link] * network->down[link];
    return (ts_cost_parts){(double)(edges / scale),
                           (double)(entries[1] / scale) + limits->fixed_supply_cost,
                           (double)(entries[0] / scale) + limits->fixed_penalties};
}

void ts_offer_limited_flow(ts_certificate *best, const int64_t *flow, int64_t unmoved) {
    double cost = ts_cost_sum(ts_limited_cost(best->problem, flow));
    if (cost <= best->cost || (double)unmoved < best->dropped.units) {
        best->dropped.units = (double)unmoved;
        best->cost = cost;
        memcpy(best->added_flow, flow, best->problem->limits->network.link_count * sizeof *flow);
    }
}

/* ---- The lower bound ---- */

/* A sum whose terms may be many decades larger than it. */
typedef struct valuation {
    ts_total sum;
    double size; /* of the terms that are no multiples of the quantum, and so were rounded */
    double per_quantum;
    double most_units; /* that count towards `size`: no more of a term can move */
} valuation;

static inline void add_term(valuation *value, int64_t units, double price) {
    double quanta = fabs(price) * value->per_quantum;
    bool exact = quanta < 1 / DBL_EPSILON && quanta == (double)(int64_t)quanta;
    ts_total_add_product(&value->sum, units, price);
    value->size += exact ? 0 : ts_min(fabs((double)units), value->most_units) * fabs(price);
}

/* A demand that was cut down to size could have been served further, where that pays. */
static double beyond_clipping(const ts_limits *limits, const double *potential) {
    const ts_network *network = &limits->network;
    double sum = 0;
    for (uint32_t link = limits->first_entry_link; !limits->maximizes && link < network->link_count;
         link++) {
        ts_entry entry = ts_entry_at(limits->request, network->down_edge[link]);
        double from = potential[network->high[link]], to = potential[network->low[link]];
        if (!entry.supplies && entry.amount > limits->clipped &&
            entry.price - (from - to) > TS_GAIN_ROUNDING * (fabs(from) + fabs(to)))
            sum += (entry.amount - limits->clipped) * (from - to - entry.price);
    }
    return sum;
}

/* Under a partial balance, demand may dwarf what moves, unless minimums or cycles move more. */
static double most_moved(const ts_limits *limits) {
    double most = limits->maximizes ? (double)limits->units[limits->supply_node] : INFINITY;
    for (uint32_t crossing = 0; limits->maximizes && (limits->minimum || limits->negative) &&
                                crossing < 2 * limits->first_inlet_link;
         crossing++) {
        most += (double)ts_limits_minimum(limits, crossing);
        if (ts_crossing_cost(&limits->network, crossing) < 0)
            most += (double)limits->capacity[crossing];
    }
    return most;
}

double ts_limited_bound(const ts_problem *problem, const double *potential, double roundings) {
    const ts_limits *limits = problem->limits;
    const ts_network *network = &limits->network;
    valuation value = {.per_quantum = 1 / limits->costs.quantum, .most_units = most_moved(limits)};
    for (uint32_t v = 0; v < network->node_count; v++)
        if (limits->units[v])
            add_term(&value, limits->units[v], potential[v]);
    for (uint32_t link = 0; link < network->link_count; link++) {
        const double ends[2] = {potential[network->low[link]], potential[network->high[link]]};
        bool down = ends[1] - ends[0] > network->down[link];
        if (!down && !(ends[0] - ends[1] > network->up[link]))
            continue;
        double from = ends[down], to = ends[!down],
               cost = ts_crossing_cost(network, 2 * link + down);
        int64_t capacity = limits->capacity[2 * link + down];
        if (from - to - cost <= TS_GAIN_ROUNDING * (fabs(from) + fabs(to) + fabs(cost)) &&
            (capacity == TS_NO_CAPACITY || (roundings > 0 && !ts_is_unmet_link(limits, link))) &&
            !ts_sums_are_exact(limits->costs))
            continue;
        if (capacity == TS_NO_CAPACITY)
            return -INFINITY;
        add_term(&value, -capacity, from);
        add_term(&value, capacity, to);
        add_term(&value, capacity, cost);
    }
    for (uint32_t crossing = 0; limits->minimum && crossing < 2 * network->link_count; crossing++)
        if (limits->minimum[crossing])
            add_term(&value, limits->minimum[crossing], ts_crossing_cost(network, crossing));
    return (ts_total_value(value.sum) - roundings * DBL_EPSILON * value.size) /
               problem->terminals.scale +
           limits->fixed_supply_cost + limits->fixed_penalties + beyond_clipping(limits, potential);
}

void ts_offer_limited_potentials(ts_certificate *best, const double *potential, double roundings) {
    double value = ts_limited_bound(best->problem, potential, roundings);
    if (value > best->lower_bound) {
        best->lower_bound = value;
        memcpy(best->potential, potential,
               best->problem->limits->network.node_count * sizeof *potential);
    }
}

ts_code ts_offer_base_potentials(ts_certificate *best) {
    const ts_problem *problem = best->problem;
    ts_mark mark = ts_arena_mark(problem->scratch);
    const double *base = problem->limits->base;
    /* Potentials of 0 then prove just what is fixed. */
    if (!base && !problem->limits->minimum && problem->limits->clipped == INFINITY) {
        memset(best->potential, 0, problem->limits->network.node_count * sizeof *best->potential);
        best->lower_bound = problem->limits->fixed_supply_cost;
        return TS_OK;
    }
    if (!base && !(base = TS_ZEROS(problem->scratch, double, problem->limits->network.node_count)))
        return TS_ERR_MEMORY;
    ts_offer_limited_potentials(best, base, 1);
    ts_arena_release(problem->scratch, mark);
    return TS_OK;
}
