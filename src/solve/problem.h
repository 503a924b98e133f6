/* What one request asks, in the terms of the methods: a balanced demand on one network. That is the
 * index's, with the request's costs and an overlay of added nodes and links. The problem also leads
 * back from there to the user's nodes and edges. */
#ifndef TS_SOLVE_PROBLEM_H
#define TS_SOLVE_PROBLEM_H

#include "solve/limits/limits.h"
#include "solve/overlay.h"
#include "solve/unlimited.h"
#include "solve/workspace.h"

typedef struct ts_problem {
    const ts_index *index;
    const ts_metric *metric; /* the index's, unless the request changes edges */
    bool closes_edges;
    ts_terminals terminals;
    ts_unlimited unlimited; /* what the terminals leave out */
    ts_overlay overlay;
    ts_limits *limits; /* in place of the overlay, for a limited request; else NULL */

    /* Set by ts_problem_expand or ts_limits_pose, for methods that work on the whole graph. */
    ts_network network; /* the metric's nodes and links, and then the overlay's */
    int64_t *units;     /* per node of `network` */

    ts_arena *arena, *scratch; /* the workspace's; never release `arena` */
    ts_stop stop;
} ts_problem;

/* An empty problem on `index`, in the workspace's memory. */
ts_problem ts_problem_on(const ts_index *index, ts_workspace *workspace, ts_stop stop);
/* Checks the amounts and changes of a request without limits. The totals are set on
 * TS_ERR_UNBALANCED too. */
ts_code ts_problem_open(ts_problem *problem, const ts_request *request, ts_error *error);

/* These fail with TS_ERR_MEMORY or TS_ERR_STOPPED. */

/* Gives the problem a metric of its own, if there are any changes. */
ts_code ts_problem_change_metric(ts_problem *problem, ts_changes changes);

/* Finds out what can move, and adds an overlay for the rest. Unless the `balance` is partial, there
 * must be no rest: TS_ERR_INFEASIBLE otherwise. Until then the problem may have no feasible flow.
 */
ts_code ts_problem_make_feasible(ts_problem *problem, ts_balance balance);
ts_code ts_problem_expand(ts_problem *problem);

static inline ts_cost_range ts_problem_costs(const ts_problem *problem) {
    return problem->limits ? problem->limits->costs : problem->metric->costs;
}

/* What stands in for the cost of a closed direction: more than any path. */
static inline double ts_problem_closed_cost(const ts_problem *problem) {
    return 2 * ts_problem_costs(problem).total + 1;
}

/* ---- Back to the user's terms ---- */

/* `units` upwards on one of the metric's links. */
static inline ts_flow ts_problem_flow(const ts_problem *problem, uint32_t link, int64_t units) {
    const ts_network *network = &problem->metric->network;
    const uint32_t *node_at = problem->index->topology.node_at;
    uint32_t crossing = 2 * link + (units < 0);
    return (ts_flow){ts_crossing_edge(network, crossing),
                     node_at[ts_crossing_end(network, crossing ^ 1)],
                     node_at[ts_crossing_end(network, crossing)],
                     (double)(units < 0 ? -units : units) / problem->terminals.scale,
                     ts_crossing_cost(network, crossing)};
}

/* Sets `unused_supply` and `unmet_demand` from the flows on the added links. False if memory ran
 * out. */
bool ts_problem_list_leftovers(const ts_problem *problem, const int64_t *added_flow,
                               ts_result *result);
/* Explains why ts_problem_make_feasible could not, and returns the code to report. */
ts_code ts_problem_explain(const ts_problem *problem, ts_result *result, ts_error *error);

#endif
