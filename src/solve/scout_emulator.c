/* One sweep of the emulator finds the best lane of every terminal on the other side. */
#include "solve/market.h"

#include "base/error.h"
#include "base/numbers.h"
#include "oracle/emulator.h"
#include <math.h>
#include <string.h>

/* Side 0 is the supply and side 1 the demand. */
typedef struct scout {
    ts_scout common;
    ts_job *job;
    ts_hierarchy emulator;
    uint32_t count[2];
    uint32_t *terminal[2], *place[2]; /* of each on a side: its number, and its emulator node */
    /* Per emulator node. */
    uint32_t *terminal_at;
    double *risen, *label; /* after the way up, and after the way down again */
    uint32_t *arrival;     /* the arc that set `risen` */
    uint32_t *departure;   /* the arc that set `label`, once a path has asked */
} scout;

static const ts_ladder *ladder_of(const scout *self, unsigned side) {
    return side ? &self->emulator.down : &self->emulator.up;
}

static void rise(const scout *self, const ts_ladder ladder) {
    double *label = self->risen;
    uint32_t *arrival = self->arrival;
    for (uint32_t v = 0, arc = 0; v < self->emulator.node_count; v++) {
        double reached = label[v];
        for (uint32_t end = ladder.first[v + 1]; arc < end; arc++) {
            uint32_t high = ladder.high[arc];
            double offer = reached + ladder.cost[arc];
            /* Whether a label improves is a coin toss, so this chooses without a branch. */
            arrival[high] ^= (arrival[high] ^ arc) & -(uint32_t)(offer < label[high]);
            label[high] = ts_min(label[high], offer);
        }
    }
}

static void fall(const scout *self, const ts_ladder ladder) {
    double *label = self->label;
    for (uint32_t v = self->emulator.node_count; v--;) {
        double best = self->risen[v], other = best;
        uint32_t first = ladder.first[v], arc = ladder.first[v + 1];
        for (; arc > first + 1; arc -= 2) {
            other = ts_min(other, label[ladder.high[arc - 1]] + ladder.cost[arc - 1]);
            best = ts_min(best, label[ladder.high[arc - 2]] + ladder.cost[arc - 2]);
        }
        if (arc > first)
            other = ts_min(other, label[ladder.high[first]] + ladder.cost[first]);
        label[v] = ts_min(best, other);
    }
}

/* Labels each node with min over s of dist(s, v) - p(s), or min over t of dist(v, t) + p(t). */
static void sweep(const scout *self, unsigned side, const double *potential) {
    uint32_t count = self->emulator.node_count;
    for (uint32_t v = 0; v < count; v++)
        self->risen[v] = INFINITY;
    memset(self->arrival, 0xff, count * sizeof *self->arrival);
    memset(self->departure, 0xff, count * sizeof *self->departure);
    for (uint32_t i = 0; i < self->count[side]; i++)
        self->risen[self->place[side][i]] = (side ? 1 : -1) * potential[self->terminal[side][i]];
    rise(self, *ladder_of(self, side));
    fall(self, *ladder_of(self, !side));
}

static uint32_t departure_of(const scout *self, const ts_ladder *ladder, uint32_t place) {
    if (self->departure[place] == TS_NONE) {
        uint32_t arc = ladder->first[place];
        while (arc + 1 < ladder->first[place + 1] &&
               self->label[ladder->high[arc]] + ladder->cost[arc] > self->label[place])
            arc++;
        self->departure[place] = arc;
    }
    return self->departure[place];
}

/* Puts a path that was traced from its demand into the order in which it is walked. */
static void turn_round(ts_lanes_found *found, ts_proposal *path) {
    size_t first = path->steps[1].from, end = path->steps[0].to;
    size_t middle = first + (end - path->steps[0].from);
    path->steps[0] = (struct ts_steps){first, middle};
    path->steps[1] = (struct ts_steps){middle, end};
    for (; first + 1 < end; first++, end--) {
        uint32_t step = found->steps[first];
        found->steps[first] = found->steps[end - 1];
        found->steps[end - 1] = step;
    }
}

/* Follows the sweep from `side` back from `place`: up to the summit, and down to where it began. */
static void trace(const scout *self, ts_lanes_found *found, unsigned side, uint32_t place) {
    size_t first_step = found->step_count;
    ts_proposal path = {0};
    path.terminal[!side] = self->terminal_at[place];
    const ts_ladder *ladder = ladder_of(self, !side);
    while (self->label[place] < self->risen[place]) {
        uint32_t arc = departure_of(self, ladder, place);
        ts_lanes_step(found, &path.cost[!side], ladder->cost[arc], ladder->path[arc]);
        place = ladder->high[arc];
    }
    path.place = place;
    path.steps[!side] = (struct ts_steps){first_step, found->step_count};
    ladder = ladder_of(self, side);
    for (uint32_t arc; (arc = self->arrival[place]) != TS_NONE; place = ladder->low[arc])
        ts_lanes_step(found, &path.cost[side], ladder->cost[arc], ladder->path[arc]);
    path.steps[side] = (struct ts_steps){path.steps[!side].to, found->step_count};
    path.terminal[side] = self->terminal_at[place];
    if (side == 0)
        turn_round(found, &path);
    ts_lanes_propose(found, &path, first_step);
}

static ts_code look_from(const scout *self, unsigned side, ts_lanes_found *found,
                         const double *potential) {
    if (ts_stopped(self->job->request->stop))
        return TS_ERR_STOPPED;
    sweep(self, side, potential);
    for (uint32_t i = 0; i < self->count[!side]; i++) {
        uint32_t place = self->place[!side][i];
        if (self->label[place] >= (side ? 1 : -1) * potential[self->terminal[!side][i]])
            continue;
        TS_TRY(ts_lanes_expect(found, 2 * (size_t)self->emulator.node_count));
        trace(self, found, side, place);
    }
    return TS_OK;
}

/* Right after a sweep from the supply, whose labels are an envelope. */
static ts_code offer_envelope(const scout *self, const double *potential, double *feasible) {
    double least = INFINITY;
    for (unsigned side = 0; side < 2; side++) {
        for (uint32_t i = 0; i < self->count[side]; i++) {
            uint32_t terminal = self->terminal[side][i];
            double own = side ? -self->label[self->place[side][i]] : potential[terminal];
            feasible[terminal] = own;
            least = ts_min(least, own > -INFINITY ? own : potential[terminal]);
        }
    }
    for (uint32_t t = 0; t < self->job->terminals.count; t++)
        feasible[t] = ts_max(feasible[t], least);
    return ts_job_offer_feasible(self->job, feasible, TS_PATH_ROUNDINGS);
}

static ts_code find(ts_scout *common, ts_lanes_found *found, const double *potential,
                    double *feasible) {
    const scout *self = (const scout *)common;
    TS_TRY(look_from(self, 0, found, potential));
    if (feasible)
        TS_TRY(offer_envelope(self, potential, feasible));
    return found->count ? look_from(self, 1, found, potential) : TS_OK;
}

static bool cut_emulator(scout *self) {
    const ts_terminals *terminals = &self->job->terminals;
    ts_arena *scratch = self->job->scratch;
    for (unsigned side = 0; side < 2; side++) {
        self->terminal[side] = TS_NEW(scratch, uint32_t, terminals->count);
        self->place[side] = TS_NEW(scratch, uint32_t, terminals->count);
    }
    if (scratch->failed)
        return false;
    for (uint32_t t = 0; t < terminals->count; t++) {
        unsigned side = terminals->units[t] < 0;
        self->terminal[side][self->count[side]] = t;
        self->place[side][self->count[side]++] = terminals->node[t];
    }
    return ts_emulator_build(scratch, &self->job->view->hierarchy, self->place[0], self->count[0],
                             self->place[1], self->count[1], &self->emulator);
}

ts_scout *ts_emulator_scout(ts_job *job) {
    scout *self = TS_ZEROS(job->scratch, scout, 1);
    if (!self)
        return NULL;
    self->job = job;
    if (!cut_emulator(self))
        return NULL;
    uint32_t size = job->stats.emulator_nodes = self->emulator.node_count;
    self->common = (ts_scout){find, size, self->emulator.paths};
    self->terminal_at = TS_NEW(job->scratch, uint32_t, size);
    self->risen = TS_NEW(job->scratch, double, size);
    self->label = TS_NEW(job->scratch, double, size);
    self->arrival = TS_NEW(job->scratch, uint32_t, size);
    self->departure = TS_NEW(job->scratch, uint32_t, size);
    if (job->scratch->failed)
        return NULL;
    for (unsigned side = 0; side < 2; side++)
        for (uint32_t i = 0; i < self->count[side]; i++)
            self->terminal_at[self->place[side][i]] = self->terminal[side][i];
    return &self->common;
}
