#include "solve/limits/bounds.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/total.h"
#include "index/dijkstra.h"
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

static bool is_unmet_link(const ts_limits *limits, uint32_t link) {
    return limits->maximizes && limits->network.high[link] == limits->unmet_node;
}

/* Σ amount · potential - Σ capacity · max(gain, 0) + Σ minimum · cost, where the amounts hold the
 * minimums. With `roundings`, a gain of a few last digits counts as none. */
static double value_of(const ts_problem *problem, const double *potential, double roundings) {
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
            (capacity == TS_NO_CAPACITY || (roundings > 0 && !is_unmet_link(limits, link))) &&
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
    double value = value_of(best->problem, potential, roundings);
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

/* ---- Envelopes ---- */

static bool is_full(const ts_limits *limits, const int64_t *flow, uint32_t crossing) {
    return ts_along(crossing, flow[crossing >> 1]) >= limits->capacity[crossing];
}

/* A copy of the network with incidences, whose costs are still to be set. */
static bool copy_links(const ts_problem *problem, ts_network *copy) {
    *copy = problem->limits->network;
    copy->up = TS_NEW(problem->scratch, double, copy->link_count);
    copy->down = TS_NEW(problem->scratch, double, copy->link_count);
    return !problem->scratch->failed && (copy->first || ts_network_connect(problem->scratch, copy));
}

/* Costs less the drop in `base`, and on full crossings with the toll that `estimate` pays there.
 * One that is then negative is left out if it has a capacity, and otherwise owes that to rounding.
 */
static void charge_tolls(const ts_limits *limits, const int64_t *flow, const double *estimate,
                         const ts_network *tolled) {
    const double *base = limits->base;
    for (uint32_t crossing = 0; crossing < 2 * tolled->link_count; crossing++) {
        uint32_t from = ts_crossing_end(tolled, crossing ^ 1),
                 to = ts_crossing_end(tolled, crossing);
        double cost =
            ts_crossing_cost(&limits->network, crossing) - (base ? base[from] - base[to] : 0);
        if (is_full(limits, flow, crossing))
            cost =
                limits->capacity[crossing] ? ts_max(cost, estimate[from] - estimate[to]) : INFINITY;
        if (cost < 0)
            cost = limits->capacity[crossing] < TS_NO_CAPACITY ? INFINITY : 0;
        (crossing & 1 ? tolled->down : tolled->up)[crossing >> 1] = cost;
    }
}

static void negate(double *values, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        values[i] = 0 - values[i];
}

/* Raises the head of every crossing that gains. */
static ts_code raise_heads(const ts_problem *problem, const ts_network *open, ts_stop stop,
                           double *potential) {
    negate(potential, open->node_count);
    TS_TRY(ts_dijkstra(problem->scratch, open, &(ts_search){.label = potential, .stop = stop}));
    negate(potential, open->node_count);
    return TS_OK;
}

/* The mean of the two envelopes is feasible too, and is exact on the grid of the estimate. */
ts_code ts_offer_limited_estimate(ts_certificate *best, const double *estimate,
                                  const int64_t *flow) {
    const ts_problem *problem = best->problem;
    const ts_limits *limits = problem->limits;
    uint32_t count = limits->network.node_count;
    ts_mark mark = ts_arena_mark(problem->scratch);
    double *high = TS_NEW(problem->scratch, double, count),
           *low = TS_NEW(problem->scratch, double, count);
    ts_network open;
    if (!copy_links(problem, &open))
        return TS_ERR_MEMORY;
    double rounder =
        ldexp(1.5 / DBL_EPSILON, ilogb(limits->costs.total + DBL_MIN) - TS_LIMITED_ESTIMATE_BITS);
    double wild = TS_LIMITED_ESTIMATE_PATHS * limits->costs.total;
    for (uint32_t v = 0; v < count; v++) {
        double reduced = estimate[v] - (limits->base ? limits->base[v] : 0);
        high[v] = low[v] = ts_max(ts_min(reduced, wild), -wild) + rounder - rounder;
    }
    charge_tolls(limits, flow, low, &open);
    TS_TRY(raise_heads(problem, &open, problem->stop, high));
    TS_TRY(ts_dijkstra(problem->scratch, &open,
                       &(ts_search){.label = low, .backward = true, .stop = problem->stop}));
    for (uint32_t v = 0; v < count; v++)
        low[v] = (low[v] + high[v]) / 2 + (limits->base ? limits->base[v] : 0);
    ts_offer_limited_potentials(best, low, TS_PATH_ROUNDINGS);
    ts_arena_release(problem->scratch, mark);
    return TS_OK;
}

/* ---- Publishing ---- */

/* What the simplex left out of negative costs reaches every potential, however near 0. */
static double margin_of(const ts_certificate *best) {
    const ts_limits *limits = best->problem->limits;
    double largest = 0;
    for (uint32_t v = 0; limits->negative && v < limits->network.node_count; v++)
        largest = ts_max(largest, fabs(best->potential[v]));
    return ts_sums_are_exact(limits->costs) ? 0 : TS_MENDED_GAIN * largest;
}

/* Whether a crossing is full, or has a capacity and a gain that is more than rounding. */
static bool may_gain(const ts_certificate *best, double margin, uint32_t crossing) {
    const ts_limits *limits = best->problem->limits;
    double from = best->potential[ts_crossing_end(&limits->network, crossing ^ 1)];
    double to = best->potential[ts_crossing_end(&limits->network, crossing)];
    double cost = ts_crossing_cost(&limits->network, crossing);
    return is_full(limits, best->added_flow, crossing) ||
           (limits->capacity[crossing] < TS_NO_CAPACITY &&
            from - to - cost > margin + TS_MENDED_GAIN * (fabs(from) + fabs(to) + fabs(cost)));
}

/* Raises the head of each crossing that gains and may not. Says whether any rose. */
static bool mend_links(const ts_certificate *best, double margin) {
    const ts_limits *limits = best->problem->limits;
    const ts_network *network = &limits->network;
    double *potential = best->potential;
    bool mended = false;
    for (uint32_t crossing = 0; crossing < 2 * network->link_count; crossing++) {
        double cost = ts_crossing_cost(network, crossing),
               *to = &potential[ts_crossing_end(network, crossing)];
        double from = potential[ts_crossing_end(network, crossing ^ 1)];
        if (!(from - *to > cost) || may_gain(best, margin, crossing))
            continue;
        for (*to = from - cost; from - *to > cost;)
            *to += ts_max(fabs(*to), fabs(cost)) * DBL_EPSILON;
        mended = true;
    }
    return mended;
}

/* So that no toll is negative, which can only raise the bound. */
static void raise_inlets(const ts_limits *limits, double *potential) {
    const ts_network *network = &limits->network;
    for (uint32_t link = limits->first_inlet_link; link < limits->first_entry_link; link++)
        potential[network->high[link]] =
            ts_max(potential[network->high[link]], potential[network->low[link]]);
}

/* Mending may have raised a node above the one of unmet demand, and all that it lacks would pay. */
static void raise_unmet_node(const ts_certificate *best, double margin) {
    const ts_limits *limits = best->problem->limits;
    for (uint32_t link = limits->first_entry_link; link < limits->network.link_count; link++) {
        double *own = &best->potential[limits->network.high[link]];
        double level = best->potential[limits->network.low[link]];
        if (is_unmet_link(limits, link) && level - *own <= margin + TS_MENDED_GAIN * fabs(level))
            *own = ts_max(*own, level);
    }
}

/* One search, over the metric or over the links that mend_links would mend. */
static ts_code mend_paths(const ts_certificate *best, double margin, double *by_rank) {
    const ts_problem *problem = best->problem;
    const ts_terminals *terminals = &problem->terminals;
    if (problem->limits->listing != TS_LIST_ALL) {
        for (uint32_t t = 0; t < terminals->count; t++)
            by_rank[terminals->node[t]] = ts_max(by_rank[terminals->node[t]], best->potential[t]);
        TS_TRY(raise_heads(problem, &problem->metric->network, (ts_stop){0}, by_rank));
        ts_terminals_gather(terminals, by_rank, best->potential);
        return TS_OK;
    }
    ts_mark mark = ts_arena_mark(problem->scratch);
    ts_network open;
    if (!copy_links(problem, &open))
        return TS_ERR_MEMORY;
    for (uint32_t crossing = 0; crossing < 2 * open.link_count; crossing++) {
        double cost = ts_crossing_cost(&problem->limits->network, crossing);
        (crossing & 1 ? open.down : open.up)[crossing >> 1] =
            cost >= 0 && !may_gain(best, margin, crossing) ? cost : INFINITY;
    }
    TS_TRY(raise_heads(problem, &open, (ts_stop){0}, best->potential));
    ts_arena_release(problem->scratch, mark);
    return TS_OK;
}

/* It is never stopped: a certificate in hand is worth these few passes. */
ts_code ts_publish_limited_potentials(ts_certificate *best, double *by_rank) {
    const ts_problem *problem = best->problem;
    const ts_limits *limits = problem->limits;
    bool all = limits->listing == TS_LIST_ALL;
    /* Prices of entries are measured from their node. */
    double zero = limits->supply_node == TS_NONE ? 0 : best->potential[limits->supply_node];
    for (uint32_t v = 0; v < limits->network.node_count; v++)
        best->potential[v] -= zero;
    double margin = margin_of(best);
    if (!all) {
        TS_TRY(ts_certificate_envelope(best, by_rank));
        ts_terminals_gather(&problem->terminals, by_rank, best->potential);
        TS_TRY(mend_paths(best, margin, by_rank));
    }
    for (unsigned pass = 0; pass < TS_MENDING_PASSES && mend_links(best, margin); pass++)
        TS_TRY(mend_paths(best, margin, by_rank));
    raise_inlets(limits, best->potential);
    raise_unmet_node(best, margin);
    if (all)
        memcpy(by_rank, best->potential, limits->first_added * sizeof *by_rank);
    best->lower_bound = value_of(problem, best->potential, 0);
    return TS_OK;
}
