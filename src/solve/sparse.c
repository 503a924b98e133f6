/* Few terminals: a transportation problem among them alone, whose lanes are found as needed.
 *
 * The simplex solves it on the lanes so far. One sweep of the emulator then finds each terminal's
 * most profitable new lane at those potentials. When there is none, the optimum is the graph's. */
#include "solve/methods.h"

#include "base/error.h"
#include "base/numbers.h"
#include "oracle/emulator.h"
#include "solve/expand.h"
#include "solve/simplex.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include "base/tune.h"

/* Side 0 is the supply and side 1 the demand. */
typedef struct market {
    ts_job *job;
    ts_hierarchy emulator;
    uint32_t count[2];
    uint32_t *terminal[2], *place[2]; /* of each on a side: its number, and its emulator node */
    uint32_t *terminal_at;            /* per emulator node that is a terminal */
    double *label;
    uint32_t *arrival; /* per emulator node: twice the arc that set its label, plus 1 if falling */
    uint32_t *partner; /* per terminal: the other end of its newest lane */

    ts_network lanes; /* terminals, two nodes for slack; placeholders, slack, then real lanes */
    uint32_t first_lane, lane_capacity;
    uint32_t *path_end; /* per lane: where its shortcuts end in `steps`; only for flows */
    uint32_t *steps;
    size_t step_count, step_capacity;
    int64_t *units;
    double *potential, *feasible;
    ts_tree tree;
    ts_simplex *simplex;
} market;

/* Whether a label improves is a coin toss, so this chooses without a branch. */
static inline void relax(double *label, uint32_t *arrival, uint32_t node, double offer,
                         uint32_t by) {
    uint32_t better = -(uint32_t)(offer < label[node]);
    label[node] = ts_min(label[node], offer);
    arrival[node] ^= (arrival[node] ^ by) & better;
}

/* Labels each node with min over s of dist(s, v) - p(s), or min over t of dist(v, t) + p(t). */
static void sweep(const market *work, unsigned side) {
    const ts_ladder rise = side ? work->emulator.down : work->emulator.up;
    const ts_ladder fall = side ? work->emulator.up : work->emulator.down;
    double *label = work->label;
    uint32_t *arrival = work->arrival;
    for (uint32_t v = 0; v < work->emulator.node_count; v++)
        label[v] = INFINITY;
    memset(arrival, 0xff, work->emulator.node_count * sizeof *arrival);
    for (uint32_t i = 0; i < work->count[side]; i++)
        label[work->place[side][i]] = (side ? 1 : -1) * work->potential[work->terminal[side][i]];
    for (uint32_t arc = 0; arc < rise.arc_count; arc++)
        relax(label, arrival, rise.high[arc], label[rise.low[arc]] + rise.cost[arc], 2 * arc);
    for (uint32_t arc = fall.arc_count; arc--;)
        relax(label, arrival, fall.low[arc], label[fall.high[arc]] + fall.cost[arc], 2 * arc + 1);
    COUNT(arcs,rise.arc_count+fall.arc_count);
}

static bool make_room(market *work) {
    ts_arena *scratch = work->job->scratch;
    if (work->lanes.link_count == work->lane_capacity) {
        work->lane_capacity *= 2;
        work->path_end = ts_arena_copy(scratch, work->path_end, work->lanes.link_count,
                                       work->lane_capacity, sizeof *work->path_end);
        ts_network_reserve(scratch, &work->lanes, work->lane_capacity);
    }
    if (work->step_capacity - work->step_count < work->emulator.node_count) {
        work->step_capacity = 2 * work->step_capacity + work->emulator.node_count;
        work->steps = ts_arena_copy(scratch, work->steps, work->step_count, work->step_capacity,
                                    sizeof *work->steps);
    }
    return !scratch->failed;
}

/* Follows the sweep from `side` back from `place`, and adds that lane if it is profitable. */
static void consider(market *work, unsigned side, uint32_t terminal, uint32_t place) {
    const ts_ladder *ladders[2] = {&work->emulator.up, &work->emulator.down};
    size_t step_count = work->step_count;
    bool keep_path = ts_job_wants_flows(work->job);
    double cost = 0;
    for (uint32_t by; (by = work->arrival[place]) != TS_NONE;) {
        const ts_ladder *ladder = ladders[side ^ (by & 1)];
        cost += ladder->cost[by >> 1];
        if (keep_path)
            work->steps[step_count++] = ladder->path[by >> 1];
        place = (by & 1 ? ladder->high : ladder->low)[by >> 1];
    }
    uint32_t origin = work->terminal_at[place];
    uint32_t from = side ? terminal : origin, to = side ? origin : terminal;
    double high = work->potential[from], low = work->potential[to];
    if (high - low - cost <= 0x1p-50 * (fabs(high) + fabs(low)) || work->partner[origin] == terminal)
        return;
    work->partner[terminal] = origin;
    work->step_count = step_count;
    work->path_end[ts_network_append(&work->lanes, from, to, cost, INFINITY)] = (uint32_t)step_count;
}

static ts_code find_lanes(market *work, unsigned side) {
    TIC(sweeps);
    sweep(work, side);
    TOC(sweeps);
    for (uint32_t i = 0; i < work->count[!side]; i++) {
        uint32_t terminal = work->terminal[!side][i], place = work->place[!side][i];
        if (work->label[place] >= (side ? 1 : -1) * work->potential[terminal])
            continue;
        if (!make_room(work))
            return TS_ERR_MEMORY;
        consider(work, side, terminal, place);
    }
    return ts_stopped(work->job->request->stop) ? TS_ERR_STOPPED : TS_OK;
}

/* Right after a sweep from the supply, whose labels are an envelope. */
static ts_code offer_envelope(const market *work) {
    double least = INFINITY;
    for (unsigned side = 0; side < 2; side++) {
        for (uint32_t i = 0; i < work->count[side]; i++) {
            uint32_t terminal = work->terminal[side][i];
            double own = side ? -work->label[work->place[side][i]] : work->potential[terminal];
            work->feasible[terminal] = own;
            least = ts_min(least, own > -INFINITY ? own : work->potential[terminal]);
        }
    }
    for (uint32_t t = 0; t < work->job->terminals.count; t++)
        work->feasible[t] = ts_max(work->feasible[t], least);
    return ts_job_offer_feasible(work->job, work->feasible);
}

/* INFINITY while a placeholder carries flow. */
static double tree_cost(const market *work) {
    const ts_tree *tree = &work->tree;
    long double cost = 0;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        if (!tree->branch[slot].flow)
            continue;
        double unit_cost = ts_crossing_cost(&work->lanes, ts_tree_flow_crossing(tree, slot));
        if (unit_cost == INFINITY)
            return INFINITY;
        cost += fabs((double)tree->branch[slot].flow) * unit_cost;
    }
    return (double)(cost * work->job->terminals.unit);
}

static bool open_emulator(market *work) {
    ts_job *job = work->job;
    const ts_terminals *terminals = &job->terminals;
    for (unsigned side = 0; side < 2; side++) {
        work->terminal[side] = TS_NEW(job->scratch, uint32_t, terminals->count);
        work->place[side] = TS_NEW(job->scratch, uint32_t, terminals->count);
    }
    if (job->scratch->failed)
        return false;
    for (uint32_t t = 0; t < terminals->count; t++) {
        unsigned side = terminals->units[t] < 0;
        work->terminal[side][work->count[side]] = t;
        work->place[side][work->count[side]++] = terminals->node[t];
    }
    if (!ts_emulator_build(job->scratch, &job->view->hierarchy, work->place[0], work->count[0],
                           work->place[1], work->count[1], &work->emulator))
        return false;
    uint32_t size = job->stats.emulator_nodes = work->emulator.node_count;
    work->terminal_at = TS_NEW(job->scratch, uint32_t, size);
    work->label = TS_NEW(job->scratch, double, size);
    work->arrival = TS_NEW(job->scratch, uint32_t, size);
    for (unsigned side = 0; side < 2 && !job->scratch->failed; side++)
        for (uint32_t i = 0; i < work->count[side]; i++)
            work->terminal_at[work->place[side][i]] = work->terminal[side][i];
    return !job->scratch->failed;
}

/* The first tree is a star of placeholders, which are closed both ways. */
static bool open_lanes(market *work) {
    ts_job *job = work->job;
    ts_arena *scratch = job->scratch;
    const ts_terminals *terminals = &job->terminals;
    uint32_t nodes = work->lanes.node_count = terminals->count + (terminals->slack ? 2 : 0);
    work->lane_capacity = 8 * nodes;
    work->path_end = TS_ZEROS(scratch, uint32_t, work->lane_capacity);
    work->partner = TS_NEW(scratch, uint32_t, nodes);
    work->units = ts_arena_copy(scratch, terminals->units, terminals->count, nodes, sizeof(int64_t));
    work->potential = TS_ZEROS(scratch, double, nodes);
    work->feasible = TS_NEW(scratch, double, nodes);
    bool *chosen = TS_ZEROS(scratch, bool, 2 * (size_t)nodes);
    if (!ts_network_reserve(scratch, &work->lanes, work->lane_capacity) ||
        !ts_tree_new(scratch, nodes, &work->tree))
        return false;
    for (uint32_t v = 1; v < nodes; v++)
        chosen[ts_network_append(&work->lanes, 0, v, INFINITY, INFINITY)] = true;
    if (terminals->slack)
        ts_add_slack_links(terminals, NULL, terminals->count, &work->lanes, work->units);
    work->first_lane = work->lanes.link_count;
    if (!ts_tree_plant(scratch, &work->lanes, chosen, work->units, &work->tree))
        return false;
    ts_cost_range costs = job->view->costs;
    costs.total *= work->count[0] < work->count[1] ? work->count[0] + 1 : work->count[1] + 1;
    work->simplex = ts_simplex_new(scratch, &work->lanes, costs, &work->tree, job->request->stop);
    return work->simplex;
}

/* Sweeps from both sides. Potentials that still hold the price of placeholders are too large to
 * give a bound, or to show a small profit; `precise` says that these are not. */
static ts_code price(market *work, bool precise, bool *found) {
    uint32_t before = work->lanes.link_count;
    memset(work->partner, 0xff, work->lanes.node_count * sizeof *work->partner);
    TS_TRY(find_lanes(work, 0));
    if (precise)
        TS_TRY(offer_envelope(work));
    if (work->lanes.link_count > before)
        TS_TRY(find_lanes(work, 1));
    *found = work->lanes.link_count > before;
    return TS_OK;
}

static ts_code trade(market *work) {
    ts_job *job = work->job;
    ts_simplex *simplex = work->simplex;
    bool found;
    TS_TRY(price(work, true, &found));
    do {
        TIC(pivoting);
        ts_code code = simplex->run(simplex, UINT64_MAX);
        TOC(pivoting);
        job->stats.pivots = simplex->pivots;
        TS_TRY(code);
        job->stats.rounds++;
        job->cost = tree_cost(work);
        if (job->cost < INFINITY)
            TS_TRY(ts_simplex_optimum(simplex, work->potential));
        else
            simplex->potentials(simplex, work->potential);
        TS_TRY(price(work, job->cost < INFINITY, &found));
        TS_TRY(ts_job_record(job));
    } while (found && !(job->terminals.count > TUNE(EXACTK,1000) && ts_job_certified(job)));
    COUNT(lanes,work->lanes.link_count);
    return TS_OK;
}

static ts_code deliver(market *work) {
    ts_job *job = work->job;
    const ts_tree *tree = &work->tree;
    uint32_t *stack = TS_NEW(job->scratch, uint32_t, 2 * (size_t)job->network->node_count);
    if (!stack)
        return TS_ERR_MEMORY;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        uint32_t lane = tree->crossing[slot] >> 1;
        int64_t units = llabs(tree->branch[slot].flow);
        if (units && lane < work->first_lane) {
            uint32_t terminal = work->lanes.low[lane];
            job->staying[terminal] = job->terminals.slack[terminal] * units;
        } else if (units && job->plan.used) {
            size_t depth = work->path_end[lane] - work->path_end[lane - 1];
            memcpy(stack, work->steps + work->path_end[lane - 1], depth * sizeof *stack);
            ts_plan_add_paths(&job->plan, work->emulator.paths, stack, depth, units);
        }
    }
    return !job->plan.used || ts_plan_untangle(job) ? TS_OK : TS_ERR_MEMORY;
}

/* The bound from potentials that need not carry dust across dear lanes. */
static ts_code dust_off(market *work) {
    if (!ts_tree_sweep_dust(work->job->scratch, work->units, &work->tree))
        return TS_ERR_MEMORY;
    work->job->cost = tree_cost(work);
    if (ts_job_certified(work->job) || work->job->cost == INFINITY)
        return TS_OK;
    TS_TRY(work->simplex->settle(work->simplex, work->potential));
    sweep(work, 0);
    return offer_envelope(work);
}

ts_code ts_run_emulator(ts_job *job) {
    ts_mark mark = ts_arena_mark(job->scratch);
    market work = {.job = job};
    job->stats.method = "emulator";
    job->stats.oracle = "emulator";
    TIC(open);
    if (!open_emulator(&work) || !open_lanes(&work))
        return TS_ERR_MEMORY;
    TOC(open);
    ts_code code = trade(&work);
    if (code == TS_OK && !job->terminals.whole)
        code = dust_off(&work);
    job->cost = tree_cost(&work);
    TIC(deliver);
    if (code != TS_ERR_MEMORY && job->cost < INFINITY)
        TS_TRY(deliver(&work));
    TOC(deliver);
    ts_arena_release(job->scratch, mark);
    return code;
}
