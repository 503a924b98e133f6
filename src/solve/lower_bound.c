/* The lower bound: the value of feasible potentials.
 *
 * Two envelopes make any potentials feasible: the highest that the demand nodes allow,
 * min p(t) + dist(v, t), and the lowest that the supply nodes allow, max p(s) - dist(s, v). */
#include "solve/job.h"

#include "base/error.h"
#include "base/numbers.h"
#include "base/random.h"
#include "base/total.h"
#include "oracle/dijkstra.h"
#include <math.h>
#include <string.h>

typedef struct share {
    double height;
    int64_t units;
} share;

/* The height at which the highest `units` end, by quickselect. */
static double select_height(share *shares, uint32_t count, int64_t units) {
    for (uint64_t seed = 1;;) {
        double pivot = shares[ts_random_below(&seed, count)].height;
        int64_t higher = 0, equal = 0;
        for (uint32_t i = 0; i < count; i++) {
            higher += shares[i].units & -(int64_t)(shares[i].height > pivot);
            equal += shares[i].units & -(int64_t)(shares[i].height == pivot);
        }
        if (higher < units && units <= higher + equal)
            return pivot;
        double side = units <= higher ? 1 : -1;
        uint32_t kept = 0;
        for (uint32_t i = 0; i < count; i++) {
            shares[kept] = shares[i];
            kept += side * shares[i].height > side * pivot;
        }
        units -= side > 0 ? 0 : higher + equal;
        count = kept;
    }
}

/* Under `partial`, the supply with the highest potentials stays, and the demand with the lowest.
 * Potentials beyond the level where that begins add nothing to the bound. */
typedef struct levels {
    double top, bottom;
} levels;

static ts_code find_levels(const ts_job *job, const double *potential, levels *found) {
    const ts_terminals *terminals = &job->terminals;
    *found = (levels){INFINITY, -INFINITY};
    if (!terminals->slack)
        return TS_OK;
    ts_mark mark = ts_arena_mark(job->scratch);
    share *shares = TS_NEW(job->scratch, share, terminals->count);
    if (!shares)
        return TS_ERR_MEMORY;
    for (int kind = TS_DEFICIT; kind <= TS_SURPLUS; kind += 2) {
        int64_t units = kind == TS_SURPLUS ? terminals->unused : terminals->unmet;
        uint32_t count = 0;
        for (uint32_t t = 0; units && t < terminals->count; t++) {
            shares[count] = (share){kind * potential[t], kind * terminals->units[t]};
            count += terminals->slack[t] == kind;
        }
        if (count)
            *(kind == TS_SURPLUS ? &found->top : &found->bottom) =
                kind * select_height(shares, count, units);
    }
    ts_arena_release(job->scratch, mark);
    return TS_OK;
}

static double clip(const ts_terminals *terminals, levels at, uint32_t t, double potential) {
    if (!terminals->slack || !terminals->slack[t])
        return potential;
    return terminals->slack[t] == TS_SURPLUS ? ts_min(potential, at.top)
                                             : ts_max(potential, at.bottom);
}

static ts_code value_of(const ts_job *job, const double *potential, levels *at, double *value) {
    const ts_terminals *terminals = &job->terminals;
    TS_TRY(find_levels(job, potential, at));
    /* The terms may be many decades larger than their sum. */
    ts_total sum = {0, 0};
    for (uint32_t t = 0; t < terminals->count; t++)
        ts_total_add_product(&sum, terminals->units[t], clip(terminals, *at, t, potential[t]));
    ts_total_add_product(&sum, -terminals->unused, terminals->unused ? at->top : 0);
    ts_total_add_product(&sum, terminals->unmet, terminals->unmet ? at->bottom : 0);
    *value = ts_total_value(sum) / terminals->scale;
    return TS_OK;
}

/* What the last digits of the potentials are worth. Sums of multiples of the quantum are exact. */
static double last_digits(const ts_job *job, const double *potential) {
    double per_quantum = 1 / job->view->costs.quantum, worth = 0;
    for (uint32_t t = 0; t < job->terminals.count; t++) {
        double quanta = fabs(potential[t]) * per_quantum;
        bool exact = quanta < 0x1p52 && quanta == (double)(int64_t)quanta;
        worth += exact ? 0 : fabs((double)job->terminals.units[t] * potential[t]);
    }
    return worth * 0x1p-52 / job->terminals.scale;
}

ts_code ts_job_offer_feasible(ts_job *job, const double *potential, double roundings) {
    levels at;
    double value;
    TS_TRY(value_of(job, potential, &at, &value));
    if (value > job->lower_bound)
        value -= roundings * last_digits(job, potential);
    if (value > job->lower_bound) {
        job->lower_bound = value;
        memcpy(job->potential, potential, job->terminals.count * sizeof *potential);
    }
    return TS_OK;
}

static ts_code spread(const ts_job *job, bool backward, ts_stop stop, double *label) {
    if (!job->view->factored)
        return ts_dijkstra_crowded(
            job->scratch, job->network,
            &(ts_search){.label = label, .backward = backward, .stop = stop});
    if (ts_stopped(stop))
        return TS_ERR_STOPPED;
    ts_hierarchy_sweep(&job->view->hierarchy, backward, label);
    return TS_OK;
}

/* With `sign` 1 the envelope of the demand nodes, and with -1 that of the supply nodes. A terminal
 * that none of them reaches gets the envelope's extreme, and a constant is feasible too. */
static ts_code envelope(const ts_job *job, int sign, levels at, const double *from, double *label,
                        double *to) {
    const ts_terminals *terminals = &job->terminals;
    for (uint32_t v = 0; v < job->network->node_count; v++)
        label[v] = INFINITY;
    for (uint32_t t = 0; t < terminals->count; t++) {
        const double choice[2] = {INFINITY, sign * clip(terminals, at, t, from[t])};
        label[terminals->node[t]] = choice[terminals->units[t] * sign < 0];
    }
    TS_TRY(spread(job, sign > 0, job->request->stop, label));
    double extreme = -INFINITY;
    for (uint32_t t = 0; t < terminals->count; t++) {
        to[t] = label[terminals->node[t]];
        extreme = to[t] < INFINITY ? ts_max(extreme, to[t]) : extreme;
    }
    extreme = extreme > -INFINITY ? extreme : 0;
    for (uint32_t t = 0; t < terminals->count; t++)
        to[t] = sign * ts_min(to[t], extreme);
    return TS_OK;
}

static int region_of(const ts_job *job, uint32_t rank) {
    return job->terminals.region ? job->terminals.region[job->view->strong.component[rank]] : 0;
}

/* Centres the estimate, moves the regions apart so that no edge between them binds, and rounds to
 * a grid on which sums of whole costs are exact. */
static void tidy_estimate(const ts_job *job, double *potential) {
    const ts_terminals *terminals = &job->terminals;
    double least = INFINITY, most = -INFINITY, limit = job->view->costs.total * 0x1p10;
    for (uint32_t t = 0; t < terminals->count; t++) {
        potential[t] = fabs(potential[t]) <= limit ? potential[t] : 0;
        least = ts_min(least, potential[t]);
        most = ts_max(most, potential[t]);
    }
    double span = most - least, magic = span > 0 ? ldexp(3, ilogb(span) + 51 - 36) : 0;
    for (uint32_t t = 0; t < terminals->count; t++)
        potential[t] =
            potential[t] - least + span * region_of(job, terminals->node[t]) + magic - magic;
}

ts_code ts_job_offer_estimate(ts_job *job, double *potential) {
    ts_mark mark = ts_arena_mark(job->scratch);
    uint32_t count = job->terminals.count;
    double *label = TS_NEW(job->scratch, double, job->network->node_count);
    double *other = TS_NEW(job->scratch, double, count);
    if (job->scratch->failed)
        return TS_ERR_MEMORY;
    tidy_estimate(job, potential);
    levels at;
    TS_TRY(find_levels(job, potential, &at));
    TS_TRY(envelope(job, 1, at, potential, label, other));
    TS_TRY(envelope(job, -1, at, potential, label, potential));
    /* Where one side has few terminals, its own envelope is often the best. */
    TS_TRY(ts_job_offer_feasible(job, other, TS_PATH_ROUNDINGS));
    TS_TRY(ts_job_offer_feasible(job, potential, TS_PATH_ROUNDINGS));
    for (uint32_t t = 0; t < count; t++)
        potential[t] = (potential[t] + other[t]) / 2;
    TS_TRY(envelope(job, 1, at, potential, label, potential));
    TS_TRY(envelope(job, -1, at, potential, label, potential));
    TS_TRY(ts_job_offer_feasible(job, potential, TS_PATH_ROUNDINGS));
    ts_arena_release(job->scratch, mark);
    return TS_OK;
}

ts_code ts_job_offer_potentials(ts_job *job, const double *potential) {
    ts_mark mark = ts_arena_mark(job->scratch);
    double *own = TS_NEW(job->scratch, double, job->terminals.count);
    if (!own)
        return TS_ERR_MEMORY;
    for (uint32_t t = 0; t < job->terminals.count; t++)
        own[t] = potential[job->terminals.node[t]];
    TS_TRY(ts_job_offer_estimate(job, own));
    ts_arena_release(job->scratch, mark);
    return TS_OK;
}

/* A reader of the answer does not know the regions, and drops the highest supply and the lowest
 * demand of all. Raising the surplus and lowering the deficit makes that the same, and is free. */
static ts_code separate_regions(const ts_job *job, double *potential) {
    const ts_terminals *terminals = &job->terminals;
    levels at;
    for (int kind = TS_SURPLUS; terminals->slack && kind >= TS_DEFICIT; kind -= 2) {
        TS_TRY(find_levels(job, job->potential, &at));
        double level = kind == TS_SURPLUS ? at.top : at.bottom, lift = 0;
        for (uint32_t t = 0; t < terminals->count; t++)
            if (terminals->units[t] * kind > 0 && !terminals->slack[t])
                lift = ts_max(lift, kind * (potential[terminals->node[t]] - level));
        for (uint32_t v = 0; lift > 0 && v < job->network->node_count; v++)
            potential[v] += region_of(job, v) == kind ? kind * lift : 0;
    }
    return TS_OK;
}

static void copy_terminals(ts_job *job, const double *potential) {
    for (uint32_t t = 0; t < job->terminals.count; t++)
        job->potential[t] = potential[job->terminals.node[t]];
}

ts_code ts_job_extend_potentials(ts_job *job, double *potential) {
    const ts_terminals *terminals = &job->terminals;
    uint32_t node_count = job->network->node_count;
    double least = terminals->count ? INFINITY : 0;
    for (uint32_t t = 0; t < terminals->count; t++)
        least = ts_min(least, job->potential[t]);
    for (uint32_t v = 0; v < node_count; v++)
        potential[v] = -least;
    for (uint32_t t = 0; t < terminals->count; t++)
        potential[terminals->node[t]] = terminals->units[t] > 0 ? -job->potential[t] : -least;
    TS_TRY(spread(job, false, (ts_stop){0}, potential));
    /* Counting from the least reads better, where that loses no digits. */
    bool exact = job->view->costs.total < 0x1p50 * job->view->costs.quantum &&
                 least == round(least / job->view->costs.quantum) * job->view->costs.quantum;
    for (uint32_t v = 0; v < node_count; v++)
        potential[v] = 0 - potential[v] - (exact ? least : 0);
    copy_terminals(job, potential);
    TS_TRY(separate_regions(job, potential));
    /* Shortcuts add costs in another order than a reader will: mend the last digits. */
    TS_TRY(ts_dijkstra(job->scratch, job->network,
                       &(ts_search){.label = potential, .backward = true}));
    copy_terminals(job, potential);
    levels at;
    TS_TRY(value_of(job, job->potential, &at, &job->lower_bound));
    if (job->lower_bound <= 0) {
        job->lower_bound = 0;
        memset(potential, 0, node_count * sizeof *potential);
    }
    return TS_OK;
}
