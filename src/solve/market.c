#include "solve/market.h"

#include "base/error.h"
#include "oracle/unpack.h"
#include "solve/expand.h"
#include "solve/methods.h"
#include "solve/simplex.h"
#include <math.h>
#include <stdlib.h>

enum {
    ALWAYS_EXACT = 1000, /* terminals: so few reach the optimum in hardly more time */
    MOST_ROUNDS = 200,   /* by then the whole graph would have been quicker */
};

/* The nodes are the terminals, two for slack if there is any, and the hubs. The links are
 * placeholders, those with slack, and the lanes. */
typedef struct market {
    ts_job *job;
    ts_scout *scout;
    ts_lanes_found found;
    ts_lane_book book;
    uint32_t first_lane;
    int64_t *units;
    double *potential, *feasible;
    ts_tree tree;
    ts_simplex *simplex;
} market;

/* INFINITY while a placeholder carries flow. */
static double tree_cost(const market *work) {
    const ts_tree *tree = &work->tree;
    long double cost = 0;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        if (!tree->branch[slot].flow)
            continue;
        double unit_cost = ts_crossing_cost(&work->book.network, ts_tree_flow_crossing(tree, slot));
        if (unit_cost == INFINITY)
            return INFINITY;
        cost += fabs((double)tree->branch[slot].flow) * unit_cost;
    }
    return (double)(cost / work->job->terminals.scale);
}

/* The first tree is a star of placeholders, which are closed both ways. */
static bool plant_star(market *work, uint32_t count) {
    const ts_terminals *terminals = &work->job->terminals;
    ts_network *network = &work->book.network;
    bool *chosen = TS_ZEROS(work->job->scratch, bool, 2 * (size_t)count);
    if (!ts_tree_new(work->job->scratch, network->node_count, &work->tree))
        return false;
    for (uint32_t t = 0; t < terminals->count; t++)
        work->units[t] = terminals->units[t];
    for (uint32_t v = 1; v < count; v++)
        chosen[ts_network_append(network, 0, v, INFINITY, INFINITY)] = true;
    if (terminals->slack)
        ts_add_slack_links(terminals, NULL, terminals->count, network, work->units);
    work->first_lane = network->link_count;
    return ts_tree_plant(work->job->scratch, network, chosen, work->units, (ts_stop){0},
                         &work->tree) == TS_OK;
}

static bool open_market(market *work) {
    ts_job *job = work->job;
    ts_arena *scratch = job->scratch;
    uint32_t count = job->terminals.count + (job->terminals.slack ? 2 : 0);
    if (!ts_lane_book_new(scratch, count, work->scout->place_count, &work->book))
        return false;
    work->units = TS_ZEROS(scratch, int64_t, work->book.network.node_count);
    work->potential = TS_NEW(scratch, double, work->book.network.node_count);
    work->feasible = TS_NEW(scratch, double, count);
    work->found = (ts_lanes_found){.arena = scratch,
                                   .potential = work->potential,
                                   .keep_steps = ts_job_wants_flows(job),
                                   .stop = job->request->stop,
                                   .proposals = TS_NEW(scratch, ts_proposal, count)};
    if (scratch->failed || !plant_star(work, count))
        return false;
    /* A lane may cost as much as the longest path, and each hub adds one to a tree. */
    ts_cost_range costs = job->view->costs;
    costs.total *= 2;
    work->simplex =
        ts_simplex_new(scratch, &work->book.network, costs, &work->tree, job->request->stop);
    return work->simplex;
}

/* Potentials that still hold the price of placeholders are too large to give a bound. */
static ts_code send_scout(market *work) {
    bool precise = work->job->cost < INFINITY;
    if (precise)
        TS_TRY(ts_simplex_optimum(work->simplex, work->potential));
    else
        work->simplex->potentials(work->simplex, work->potential);
    return work->scout->find(work->scout, &work->found, work->potential,
                             precise ? work->feasible : NULL);
}

static ts_code trade(market *work) {
    ts_job *job = work->job;
    for (;;) {
        ts_code code = work->simplex->run(work->simplex, UINT64_MAX);
        job->stats.pivots = work->simplex->pivots;
        TS_TRY(code);
        job->stats.rounds++;
        job->cost = tree_cost(work);
        TS_TRY(send_scout(work));
        TS_TRY(ts_job_record(job));
        if (job->stats.rounds == MOST_ROUNDS ||
            (job->terminals.count > ALWAYS_EXACT && ts_job_certified(job)))
            return TS_OK;
        uint32_t before = work->book.network.link_count;
        if (!ts_lane_book_admit(&work->book, &work->found))
            return TS_ERR_MEMORY;
        if (work->book.network.link_count == before)
            return TS_OK;
    }
}

static ts_code deliver(market *work) {
    ts_job *job = work->job;
    const ts_tree *tree = &work->tree;
    ts_unpacker unpacker = {.arena = job->scratch,
                            .network = job->network,
                            .paths = work->scout->paths,
                            .free_links = job->view->free_links,
                            .stop = job->request->stop,
                            .grace = TS_POLL_STEPS + 4 * (size_t)job->network->link_count};
    for (uint32_t slot = 1; slot <= tree->node_count; slot++) {
        uint32_t link = tree->crossing[slot] >> 1;
        int64_t units = llabs(tree->branch[slot].flow);
        if (units && link < work->first_lane) {
            uint32_t terminal = work->book.network.low[link];
            job->staying[terminal] = job->terminals.slack[terminal] * units;
        } else if (units && job->plan.used) {
            struct ts_steps steps = work->book.lanes[link].steps;
            const uint32_t *path = work->found.steps + steps.from;
            size_t length = steps.to - steps.from;
            if (unpacker.paths) {
                TS_TRY(ts_unpack(&unpacker, path, length));
                path = unpacker.crossings;
                length = unpacker.length;
            }
            ts_plan_add_path(job, path, length, units);
        }
    }
    return !job->plan.used || ts_plan_untangle(job) ? TS_OK : TS_ERR_MEMORY;
}

/* The bound from potentials that need not carry dust across dear lanes. */
static ts_code dust_off(market *work) {
    ts_tree_renumber(&work->tree);
    if (!ts_tree_drop_dust(work->job->scratch, work->units, work->job->terminals.dust, &work->tree))
        return TS_ERR_MEMORY;
    work->job->cost = tree_cost(work);
    if (ts_job_certified(work->job) || work->job->cost == INFINITY)
        return TS_OK;
    TS_TRY(work->simplex->settle(work->simplex, work->potential));
    work->found.count = 0;
    return work->scout->find(work->scout, &work->found, work->potential, work->feasible);
}

ts_code ts_run_market(ts_job *job) {
    ts_mark mark = ts_arena_mark(job->scratch);
    bool emulated = job->view->factored;
    ts_job_note_method(job, emulated ? "emulator" : "search");
    job->stats.oracle = emulated ? "emulator" : NULL;
    market work = {.job = job, .scout = emulated ? ts_emulator_scout(job) : ts_search_scout(job)};
    if (!work.scout || !open_market(&work))
        return TS_ERR_MEMORY;
    ts_code code = trade(&work);
    if (code == TS_OK && job->terminals.dust.total > 0 && job->stats.rounds < MOST_ROUNDS)
        code = dust_off(&work);
    job->cost = tree_cost(&work);
    job->dropped = work.tree.dropped;
    if (code != TS_ERR_MEMORY && job->cost < INFINITY) {
        ts_code delivered = deliver(&work);
        job->cost = delivered == TS_OK ? job->cost : INFINITY;
        TS_TRY(delivered);
    }
    ts_arena_release(job->scratch, mark);
    return code;
}
