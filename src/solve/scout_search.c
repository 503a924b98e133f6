/* Dijkstra's algorithm from all the supply, with head starts -p(s), and against the edges from all
 * the demand, with p(t). A lane pays where the two labels add up to less than 0. In a graph without
 * small separators the searches meet after seeing a small part of it. */
#include "solve/market.h"

#include "base/error.h"
#include "base/numbers.h"
#include <math.h>
#include <string.h>

#define HEAP_KEY double
#include "base/heap.h"

typedef struct spot {
    double label[2];
    uint32_t origin[2]; /* terminal */
    uint32_t link[2];   /* towards it; TS_NONE there */
} spot;

typedef struct scout {
    ts_scout common;
    ts_job *job;
    spot *spots; /* per node */
    heap queue[2];
    uint32_t *seen; /* the nodes with a label */
    uint32_t seen_count;
    uint32_t *meeting; /* per terminal: where its best lane's searches meet */
    double lowest;     /* sum of two labels, or 0 */
    size_t patience;   /* links to scan, beyond the first lane, before settling for those so far */
} scout;

static const spot unseen = {{INFINITY, INFINITY}, {TS_NONE, TS_NONE}, {TS_NONE, TS_NONE}};

static inline void reach(scout *self, unsigned side, uint32_t node, double label, uint32_t origin,
                         uint32_t link) {
    spot *at = &self->spots[node];
    self->seen[self->seen_count] = node;
    self->seen_count += (at->origin[0] & at->origin[1]) == TS_NONE;
    at->label[side] = label;
    at->origin[side] = origin;
    at->link[side] = link;
    self->lowest = ts_min(self->lowest, label + at->label[!side]);
    heap_push(&self->queue[side], label, node);
}

/* Returns the work that it took. */
static size_t settle_next(scout *self, unsigned side) {
    const ts_network *network = self->job->network;
    heap_entry nearest = heap_pop(&self->queue[side]);
    uint32_t node = nearest.node, origin = self->spots[node].origin[side];
    if (nearest.key != self->spots[node].label[side])
        return 1;
    const double *const cost[2] = {network->down, network->up};
    for (uint32_t i = network->first[node]; i < network->first[node + 1]; i++) {
        struct ts_incidence next = network->incident[i];
        double label = nearest.key + cost[(node < next.node) != side][next.link];
        if (label < self->spots[next.node].label[side])
            reach(self, side, next.node, label, origin, next.link);
    }
    return 4 + network->first[node + 1] - network->first[node];
}

static bool exhausted(const scout *self) {
    return !self->queue[0].count || !self->queue[1].count ||
           self->queue[0].entries[0].key + self->queue[1].entries[0].key >= 0;
}

static ts_code search(scout *self, const double *potential) {
    const ts_terminals *terminals = &self->job->terminals;
    while (self->seen_count)
        self->spots[self->seen[--self->seen_count]] = unseen;
    self->queue[0].count = self->queue[1].count = 0;
    self->lowest = 0;
    double size = 0;
    for (uint32_t t = 0; t < terminals->count; t++) {
        unsigned side = terminals->units[t] < 0;
        reach(self, side, terminals->node[t], side ? potential[t] : -potential[t], t, TS_NONE);
        size = ts_max(size, fabs(potential[t]));
    }
    size_t work[2] = {0, 0}, steps = TS_POLL_STEPS, enough = SIZE_MAX;
    while (!exhausted(self)) {
        /* The first lane that pays is a sign of how far off the others are. */
        if (enough == SIZE_MAX && self->lowest < -0x1p-46 * size)
            enough = self->patience + 2 * (work[0] + work[1]);
        if (work[0] + work[1] > enough) {
            self->patience += self->patience / 4;
            break;
        }
        if (ts_stop_due(self->job->request->stop, &steps))
            return TS_ERR_STOPPED;
        unsigned side = work[1] < work[0];
        size_t done = settle_next(self, side);
        work[side] += done;
        steps += 4 * done;
    }
    return TS_OK;
}

static double sum_at(const scout *self, uint32_t node) {
    return node == TS_NONE ? 0 : self->spots[node].label[0] + self->spots[node].label[1];
}

static void trace(const scout *self, ts_lanes_found *found, uint32_t meeting) {
    const ts_network *network = self->job->network;
    size_t first_step = found->step_count;
    ts_proposal path = {.place = meeting};
    for (unsigned side = 0; side < 2; side++) {
        path.steps[side].from = found->step_count;
        uint32_t node = meeting;
        for (uint32_t link; (link = self->spots[node].link[side]) != TS_NONE;) {
            uint32_t leaving = 2 * link + (network->high[link] == node), crossing = leaving ^ !side;
            ts_lanes_step(found, &path.cost[side], ts_crossing_cost(network, crossing), crossing);
            node = ts_crossing_end(network, leaving);
        }
        path.steps[side].to = found->step_count;
        path.terminal[side] = self->spots[node].origin[side];
    }
    ts_lanes_propose(found, &path, first_step);
}

static ts_code find(ts_scout *common, ts_lanes_found *found, const double *potential,
                    double *feasible) {
    scout *self = (scout *)common;
    const ts_terminals *terminals = &self->job->terminals;
    TS_TRY(search(self, potential));
    memset(self->meeting, 0xff, terminals->count * sizeof *self->meeting);
    for (uint32_t i = 0; i < self->seen_count; i++) {
        uint32_t node = self->seen[i];
        double sum = sum_at(self, node);
        for (unsigned side = 0; sum < 0 && side < 2; side++) {
            uint32_t *best = &self->meeting[self->spots[node].origin[side]];
            *best = sum < sum_at(self, *best) ? node : *best;
        }
    }
    for (uint32_t t = 0; t < terminals->count; t++) {
        if (self->meeting[t] == TS_NONE)
            continue;
        TS_TRY(ts_lanes_expect(found, 2 * (size_t)self->seen_count));
        trace(self, found, self->meeting[t]);
    }
    if (!feasible || !exhausted(self))
        return TS_OK;
    for (uint32_t t = 0; t < terminals->count; t++)
        feasible[t] = potential[t] - (terminals->units[t] < 0 ? self->lowest : 0);
    return ts_job_offer_feasible(self->job, feasible, TS_PATH_ROUNDINGS);
}

ts_scout *ts_search_scout(ts_job *job) {
    const ts_network *network = job->network;
    uint32_t count = job->terminals.count;
    scout *self = TS_NEW(job->scratch, scout, 1);
    if (!self)
        return NULL;
    *self = (scout){.common = {find, network->node_count, NULL},
                    .job = job,
                    .spots = TS_NEW(job->scratch, spot, network->node_count),
                    .seen = TS_NEW(job->scratch, uint32_t, (size_t)network->node_count + 1),
                    .meeting = TS_NEW(job->scratch, uint32_t, count),
                    /* Searches of this size meet a few times per terminal in a random graph. */
                    .patience = (size_t)(5 * sqrt((double)count * network->link_count))};
    for (unsigned side = 0; side < 2; side++)
        self->queue[side].entries =
            TS_NEW(job->scratch, heap_entry, (size_t)network->link_count + count);
    if (job->scratch->failed)
        return NULL;
    for (uint32_t v = 0; v < network->node_count; v++)
        self->spots[v] = unseen;
    return &self->common;
}
