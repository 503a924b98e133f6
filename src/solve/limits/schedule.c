#include "solve/limits/schedule.h"

#include "base/error.h"
#include "base/numbers.h"
#include "solve/booster/booster.h"
#include "solve/limits/bounds.h"
#include "solve/limits/pose.h"
#include "solve/simplex/simplex.h"
#include "solve/tuning.h"
#include <stdlib.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

double xp(const char *name, double otherwise);
double xp(const char *name, double otherwise) {
    const char *text = getenv(name);
    return text ? atof(text) : otherwise;
}
void xt(const char *what, double a, double b);
void xt(const char *what, double a, double b) {
    static double last;
    struct timespec t;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &t);
    double now = (double)t.tv_sec * 1e3 + (double)t.tv_nsec / 1e6;
    if (getenv("XT"))
        fprintf(stderr, "  %-10s %8.2f ms %12.10g %12.10g\n", what, now - last, a, b);
    last = now;
}

typedef struct schedule {
    ts_problem *problem;
    ts_certificate *best;
    ts_best_effort *effort;
    ts_tree tree;
    double *estimate; /* per node */
    double first_lowering;
    ts_simplex *simplex;
} schedule;

static void start_cold(schedule *work) {
    const ts_limits *limits = work->problem->limits;
    ts_tree_scatter(&work->tree, limits->units);
    memset(work->tree.resting, 0, limits->network.link_count * sizeof *work->tree.resting);
    for (uint32_t v = 0; v < limits->network.node_count; v++)
        work->estimate[v] = limits->base ? limits->base[v] : 0;
    work->first_lowering = xp("COLD", 1e9) * limits->costs.total / (limits->network.link_count + 1);
}

/* The booster knows an inlet as its node, and the added nodes of the entries as 0. */
static void complete_estimate(const ts_limits *limits, double *estimate) {
    const ts_network *network = &limits->network;
    for (uint32_t link = limits->first_inlet_link; link < limits->first_entry_link; link++)
        estimate[network->high[link]] = estimate[network->low[link]];
    bool all_supply = limits->maximizes && limits->units[limits->unmet_node] > 0;
    for (uint32_t link = limits->first_entry_link; limits->maximizes && link < network->link_count; link++) {
        double *own = &estimate[network->high[link]], level = estimate[network->low[link]] + network->down[link];
        if (network->high[link] == (all_supply ? limits->supply_node : limits->unmet_node))
            *own = all_supply ? ts_max(*own, level) : ts_min(*own, level);
    }
    for (uint32_t v = 0; v < network->node_count; v++)
        estimate[v] = fabs(estimate[v]) <= limits->costs.total ? estimate[v] : 0;
}

static ts_code start_boosted(schedule *work) {
    const ts_problem *problem = work->problem;
    ts_certificate *best = work->best;
    ts_mark mark = ts_arena_mark(problem->scratch);
    ts_booster booster;
    ts_certificate_note_method(best, "boost");
    best->stats.oracle = ts_laplacian_name(&problem->index->laplacian);
    TS_TRY(ts_booster_start(problem, &booster));
    xt("start", 0, 0);
    ts_code code = ts_booster_run(&booster, (uint32_t)xp("ROUNDS", 50));
    best->stats.rounds += booster.rounds;
    TS_TRY(code);
    xt("rounds", booster.step, 0);
    TS_TRY(ts_booster_round_off(&booster, &work->tree));
    xt("round off", 0, 0);
    ts_booster_potentials(&booster, work->estimate);
    complete_estimate(problem->limits, work->estimate);
    ts_arena_release(problem->scratch, mark);
    work->first_lowering = xp("FIRST", 0.1) * problem->index->laplacian.usual_cost;
    double imbalance = ts_tree_split(&work->tree);
    xt("split", imbalance / problem->terminals.scale, 0);
    if (imbalance >= (double)(TS_NO_CAPACITY / 4))
        start_cold(work);
    return TS_OK;
}

static void read_basis(const schedule *work) {
    const ts_tree *tree = &work->tree;
    ts_best_effort *effort = work->effort;
    ts_tree_list_flows(tree, tree->capacities.link_count, effort->flow);
    for (uint32_t slot = 1; slot <= tree->node_count; slot++)
        effort->imbalance[tree->node_of[slot]] = tree->branch[slot].parent ? 0 : tree->branch[slot].flow;
}

static int64_t shortfall_of(const ts_tree *tree) {
    int64_t sides[2] = {0, 0};
    for (uint32_t slot = 1; slot <= tree->node_count; slot++)
        sides[tree->branch[slot].flow < 0] += tree->branch[slot].parent ? 0 : llabs(tree->branch[slot].flow);
    return sides[0] > sides[1] ? sides[0] : sides[1];
}

static ts_code pivot(schedule *work, uint64_t limit) {
    uint64_t before = work->simplex->pivots;
    ts_code code = work->simplex->run(work->simplex, limit);
    work->best->stats.pivots += work->simplex->pivots - before;
    work->best->shortfall = shortfall_of(&work->tree);
    xt("pivots", (double)(work->simplex->pivots - before), (double)work->best->shortfall / work->problem->terminals.scale);
    return code;
}

static bool feasible(const schedule *work) {
    return (double)work->best->shortfall <= work->problem->limits->negligible;
}

/* The trees that lack supply are lowered ever further, until no path could be dearer. */
static ts_code pivot_to_the_end(schedule *work) {
    const ts_problem *problem = work->problem;
    ts_simplex *simplex = work->simplex = ts_simplex_new(problem->scratch, &problem->network, problem->limits->costs,
                                   &work->tree, work->estimate, problem->stop);
    if (!simplex)
        return TS_ERR_MEMORY;
    xt("simplex", 0, 0);
    double lowered = 0, by = ts_max(work->first_lowering, 1 / simplex->scale), most = 2 * simplex->closed_cost;
    if (xp("LEVEL0", 0))
        TS_TRY(pivot(work, UINT64_MAX));
    do {
        by = ts_min(by, most);
        simplex->lower_deficits(simplex, by);
        lowered += by;
        uint64_t before = simplex->pivots;
        TS_TRY(pivot(work, UINT64_MAX));
        by *= simplex->pivots == before ? 256 : xp("GROW", 4);
    } while (!feasible(work) && lowered < most);
    return TS_OK;
}

/* The same forest and potentials, for other amounts. */
static ts_code restart(schedule *work) {
    const ts_problem *problem = work->problem;
    const ts_network *network = &problem->network;
    ts_tree *tree = &work->tree;
    TS_TRY(work->simplex->settle(work->simplex, work->estimate));
    bool *chosen = TS_ZEROS(problem->scratch, bool, network->link_count);
    int64_t *left = ts_arena_copy(problem->scratch, problem->units, network->node_count, network->node_count, sizeof *left);
    if (problem->scratch->failed)
        return TS_ERR_MEMORY;
    for (uint32_t slot = 1; slot <= tree->node_count; slot++)
        if (tree->branch[slot].parent)
            chosen[tree->crossing[slot] >> 1] = true;
    for (uint32_t link = 0; link < network->link_count; link++) {
        left[network->low[link]] = ts_wrapping_add(left[network->low[link]], -tree->resting[link]);
        left[network->high[link]] = ts_wrapping_add(left[network->high[link]], tree->resting[link]);
    }
    TS_TRY(ts_tree_build(problem->scratch, network, chosen, left, problem->stop, tree));
    ts_tree_split(tree);
    return TS_OK;
}

static ts_code offer_optimum(schedule *work) {
    ts_certificate *best = work->best;
    ts_offer_limited_flow(best, work->effort->flow);
    work->problem->terminals.residue += 2 * (double)work->best->shortfall / work->problem->terminals.scale;
    if (!(best->want & (TS_WANT_POTENTIALS | TS_WANT_BOTTLENECKS))) {
        work->simplex->potentials(work->simplex, work->estimate);
        ts_offer_limited_potentials(best, work->estimate, 1);
        if (ts_certificate_holds(best))
            return TS_OK;
    }
    TS_TRY(work->simplex->settle(work->simplex, work->estimate));
    ts_offer_limited_potentials(best, work->estimate, 1);
    return TS_OK;
}

ts_code ts_run_limited(ts_problem *problem, ts_certificate *best, ts_method method, ts_best_effort *effort) {
    const ts_limits *limits = problem->limits;
    const ts_network *network = &limits->network;
    xt("pose", network->node_count, network->link_count);
    schedule work = {problem, best, effort, .estimate = TS_NEW(problem->scratch, double, network->node_count)};
    *effort = (ts_best_effort){TS_NEW(problem->scratch, int64_t, network->link_count),
                               TS_NEW(problem->scratch, int64_t, network->node_count)};
    if (!ts_tree_new_limited(problem->scratch, network->node_count, ts_limits_capacities(limits), &work.tree))
        return TS_ERR_MEMORY;
    if (method != TS_METHOD_SIMPLEX && xp("ROUNDS", 1))
        TS_TRY(start_boosted(&work));
    else
        start_cold(&work);
    ts_certificate_note_method(best, "simplex");
    TS_TRY(pivot_to_the_end(&work));
    if (!feasible(&work) && limits->maximizes && best->shortfall <= limits->units[limits->supply_node]) {
        ts_limits_move_less(problem, best->shortfall);
        TS_TRY(restart(&work));
        TS_TRY(pivot_to_the_end(&work));
    }
    read_basis(&work);
    ts_code code = feasible(&work) ? offer_optimum(&work) : TS_ERR_INFEASIBLE;
    xt("offer", best->cost, best->lower_bound);
    return code;
}
