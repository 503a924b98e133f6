/* One request while it is being solved: its demand, and the best certificate so far.
 * Methods offer flows and potentials; only what is feasible ever counts as a bound. */
#ifndef TS_SOLVE_JOB_H
#define TS_SOLVE_JOB_H

#include "solve/terminals.h"
#include "solve/tree.h"
#include "solve/workspace.h"

#define TS_OPTIMAL_GAP 1e-9
/* Allowed for potentials that were summed along paths. Each addition errs by half of one at most,
 * and either way. */
#define TS_PATH_ROUNDINGS 64

/* A flow in units. Only the entries of the `used` links are set. */
typedef struct ts_plan {
    uint64_t *used;
    int64_t *flow;
} ts_plan;

typedef struct ts_job {
    const ts_index *index;
    const ts_request *request;
    ts_arena *arena, *scratch; /* the workspace's; never release `arena` */
    const ts_index *view;      /* the index with the request's changes */
    const ts_network *network; /* the index's own, unless the request changes it */
    ts_terminals terminals;
    bool unproven; /* there may be no feasible flow */

    /* Set by ts_job_spread, for methods that work on the whole graph. In a partial request, `whole`
     * has two more nodes, which take the unused supply and give the unmet demand, and a free
     * one-way link to them from each terminal with slack. That makes it a balanced one. */
    ts_network whole;
    int64_t *units;       /* per node of `whole` */
    const double *demand; /* for TS_METHOD_MW: net amount per rank, balanced in each component */

    double lower_bound, cost; /* 0 and INFINITY at first */
    double *potential;        /* per terminal, behind `lower_bound` */
    ts_plan plan;             /* behind `cost`, if flows are wanted */
    int64_t *staying;         /* per terminal, behind `cost`: what does not move; else NULL */
    double dropped;           /* behind `cost`: units of dust that it leaves where they are */
    ts_trace_point *trace;
    size_t trace_count, trace_capacity;
    ts_stats stats;
    char *methods; /* behind `stats.method` */
} ts_job;

/* These fail with TS_ERR_MEMORY or TS_ERR_STOPPED. */

/* Makes room for the certificate, once `terminals` is set. */
ts_code ts_job_open(ts_job *job);
ts_code ts_job_spread(ts_job *job);

/* Rounds a flow, one per link, to a forest that meets the demand, and keeps it if it is the
 * cheapest so far. A flow that routes the demand gets no dearer. */
ts_code ts_job_offer_flow(ts_job *job, const double *flow);
/* The same for a forest of `whole`, unless it uses a closed direction. With `settled` no simplex is
 * at work on it, so it may be renumbered, and then dust is left out of the plan. */
ts_code ts_job_offer_tree(ts_job *job, ts_tree *tree, bool settled);

/* Makes potentials, one per rank, feasible by their envelopes, and keeps them if their bound is
 * the highest so far. Feasible potentials get no worse. */
ts_code ts_job_offer_potentials(ts_job *job, const double *potential);
/* The same from one per terminal, which it overwrites. */
ts_code ts_job_offer_estimate(ts_job *job, double *potential);
/* The same for potentials, one per terminal, that already obey the distances between them, but for
 * that many roundings of each. The bound gives up what those could be worth. */
ts_code ts_job_offer_feasible(ts_job *job, const double *potential, double roundings);
/* Extends the best potentials to one per rank, and makes `lower_bound` theirs. */
ts_code ts_job_extend_potentials(ts_job *job, double *potential);

/* Appends to `stats.method`. At most four names, of up to eleven letters each. */
void ts_job_note_method(ts_job *job, const char *name);
/* Adds the bounds at `stats.rounds` to the trace, if one was asked for. */
ts_code ts_job_record(ts_job *job);
/* cost / lower_bound - 1, with 0 for a cost of 0. */
double ts_job_gap(const ts_job *job);
/* Whether the bounds are as close as the request asks. */
bool ts_job_certified(const ts_job *job);

static inline bool ts_job_wants_flows(const ts_job *job) {
    return job->request->want & (TS_WANT_FLOWS | TS_WANT_SHIPMENTS);
}

/* Appends a link with slack for each terminal that has it, to node `spare` or `spare` + 1, and sets
 * the units of those two. Terminal t is node[t], or t if `node` is NULL. */
void ts_add_slack_links(const ts_terminals *terminals, const uint32_t *node, uint32_t spare,
                        ts_network *network, int64_t *units);

#endif
