/* Dijkstra's algorithm from all the supply, with head starts -p(s), and against the edges from all
 * the demand, with p(t). A path pays where the two labels add up to less than 0. In a graph without
 * small separators the searches meet after seeing a small part of it. */
#include "solve/columns/pricer.h"

#include "base/error.h"
#include "base/numbers.h"
#include <math.h>
#include <string.h>

#define HEAP_KEY double
#include "base/heap.h"
#include "solve/tuning.h"

typedef struct labels {
    double label[2];
    uint32_t origin[2]; /* terminal */
    uint32_t link[2];   /* towards it; TS_NONE there */
} labels;

typedef struct pricer {
    ts_pricer common;
    const ts_problem *problem;
    ts_certificate *best;
    labels *at_node; /* per node */
    heap queue[2];
    uint32_t *seen; /* the nodes with a label */
    uint32_t seen_count;
    uint32_t *meeting; /* per terminal: where its best path's searches meet */
    double lowest;     /* sum of two labels, or 0 */
    size_t patience;   /* links to scan, beyond the first path, before settling for those so far */
    size_t work_done;  /* by all searches */
} pricer;

static const labels unseen = {{INFINITY, INFINITY}, {TS_NONE, TS_NONE}, {TS_NONE, TS_NONE}};

static inline void reach(pricer *self, unsigned side, uint32_t node, double label, uint32_t origin,
                         uint32_t link) {
    labels *at = &self->at_node[node];
    self->seen[self->seen_count] = node;
    self->seen_count += (at->origin[0] & at->origin[1]) == TS_NONE;
    at->label[side] = label;
    at->origin[side] = origin;
    at->link[side] = link;
    self->lowest = ts_min(self->lowest, label + at->label[!side]);
    heap_push(&self->queue[side], label, node);
}

/* Returns the work that it took. */
static size_t settle_next(pricer *self, unsigned side) {
    const ts_network *network = &self->problem->metric->network;
    heap_entry nearest = heap_pop(&self->queue[side]);
    uint32_t node = nearest.node, origin = self->at_node[node].origin[side];
    if (nearest.key != self->at_node[node].label[side])
        return 1;
    const double *const cost[2] = {network->down, network->up};
    for (uint32_t i = network->first[node]; i < network->first[node + 1]; i++) {
        struct ts_incidence next = network->incident[i];
        double label = nearest.key + cost[(node < next.node) != side][next.link];
        if (label < self->at_node[next.node].label[side])
            reach(self, side, next.node, label, origin, next.link);
    }
    return TS_NODE_WORK + network->first[node + 1] - network->first[node];
}

static bool exhausted(const pricer *self) {
    return !self->queue[0].count || !self->queue[1].count ||
           self->queue[0].entries[0].key + self->queue[1].entries[0].key >= 0;
}

static ts_code search(pricer *self, const double *potential) {
    const ts_terminals *terminals = &self->problem->terminals;
    while (self->seen_count)
        self->at_node[self->seen[--self->seen_count]] = unseen;
    self->queue[0].count = self->queue[1].count = 0;
    self->lowest = 0;
    double size = 0;
    for (uint32_t t = 0; t < terminals->count; t++) {
        for (unsigned side = 0; side < 2; side++)
            if (ts_terminal_on(terminals, t, side))
                reach(self, side, terminals->node[t], side ? potential[t] : -potential[t], t,
                      TS_NONE);
        size = ts_max(size, fabs(potential[t]));
    }
    size_t work[2] = {0, 0}, steps = TS_POLL_STEPS, enough = SIZE_MAX;
    while (!exhausted(self)) {
        /* The first path that pays is a sign of how far off the others are. */
        if (enough == SIZE_MAX && self->lowest < -TS_SURE_GAIN * size)
            enough = self->patience + 2 * (work[0] + work[1]);
        if (work[0] + work[1] > enough) {
            self->patience += self->patience / TS_PATIENCE_GROWTH_DIVISOR;
            break;
        }
        if (ts_stop_due(self->problem->stop, &steps))
            return TS_ERR_STOPPED;
        unsigned side = work[1] < work[0];
        size_t done = settle_next(self, side);
        work[side] += done;
        steps += TS_MISS_STEPS / TS_NODE_WORK * done;
    }
    const ts_metric *metric = self->problem->metric;
    size_t pass =
        TS_NODE_WORK * (size_t)metric->network.node_count + 2 * (size_t)metric->network.link_count;
    self->work_done += work[0] + work[1];
    self->common.outrun =
        metric->free_links && self->work_done > TS_POLL_STEPS + TS_FREE_SEARCH_PASSES * pass;
    return TS_OK;
}

static double sum_at(const pricer *self, uint32_t node) {
    return node == TS_NONE ? 0 : self->at_node[node].label[0] + self->at_node[node].label[1];
}

static void trace(const pricer *self, ts_candidates *found, uint32_t meeting) {
    const ts_network *network = &self->problem->metric->network;
    size_t first_step = found->step_count;
    ts_candidate path = {.place = meeting};
    for (unsigned side = 0; side < 2; side++) {
        path.steps[side].from = found->step_count;
        uint32_t node = meeting;
        for (uint32_t link; (link = self->at_node[node].link[side]) != TS_NONE;) {
            uint32_t leaving = 2 * link + (network->high[link] == node), crossing = leaving ^ !side;
            ts_candidates_step(found, &path.cost[side], ts_crossing_cost(network, crossing),
                               crossing);
            node = ts_crossing_end(network, leaving);
        }
        path.steps[side].to = found->step_count;
        path.terminal[side] = self->at_node[node].origin[side];
    }
    ts_candidates_propose(found, &path, first_step);
}

static ts_code price(ts_pricer *common, ts_candidates *found, const double *potential,
                     double *feasible) {
    pricer *self = (pricer *)common;
    const ts_terminals *terminals = &self->problem->terminals;
    TS_TRY(search(self, potential));
    memset(self->meeting, 0xff, terminals->count * sizeof *self->meeting);
    for (uint32_t i = 0; i < self->seen_count; i++) {
        uint32_t node = self->seen[i];
        double sum = sum_at(self, node);
        for (unsigned side = 0; sum < 0 && side < 2; side++) {
            uint32_t *meeting = &self->meeting[self->at_node[node].origin[side]];
            *meeting = sum < sum_at(self, *meeting) ? node : *meeting;
        }
    }
    for (uint32_t t = 0; t < terminals->count; t++) {
        if (self->meeting[t] == TS_NONE)
            continue;
        TS_TRY(ts_candidates_expect(found, 2 * (size_t)self->seen_count));
        trace(self, found, self->meeting[t]);
    }
    if (!feasible || !exhausted(self))
        return TS_OK;
    /* A terminal on both sides cannot be raised for one alone. */
    if (terminals->roles && found->count)
        return TS_OK;
    for (uint32_t t = 0; t < terminals->count; t++)
        feasible[t] = potential[t] - (ts_terminal_on(terminals, t, 0) ? 0 : self->lowest);
    return ts_offer_feasible(self->best, feasible, TS_PATH_ROUNDINGS);
}

ts_pricer *ts_search_pricer(ts_certificate *best) {
    const ts_problem *problem = best->problem;
    const ts_network *network = &problem->metric->network;
    uint32_t count = problem->terminals.count;
    pricer *self = TS_NEW(problem->scratch, pricer, 1);
    if (!self)
        return NULL;
    *self = (pricer){.common = {price, network->node_count, NULL, false},
                     .problem = problem,
                     .best = best,
                     .at_node = TS_NEW(problem->scratch, labels, network->node_count),
                     .seen = TS_NEW(problem->scratch, uint32_t, (size_t)network->node_count + 1),
                     .meeting = TS_NEW(problem->scratch, uint32_t, count),
                     .patience =
                         (size_t)(TS_SEARCH_PATIENCE * sqrt((double)count * network->link_count))};
    for (unsigned side = 0; side < 2; side++)
        self->queue[side].entries =
            TS_NEW(problem->scratch, heap_entry, (size_t)network->link_count + count);
    if (problem->scratch->failed)
        return NULL;
    for (uint32_t v = 0; v < network->node_count; v++)
        self->at_node[v] = unseen;
    return &self->common;
}
