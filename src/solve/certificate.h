/* The best plan and the best potentials so far for one problem, and what it took to find them.
 * Methods only offer flows and potentials; only what is feasible ever counts as a bound. */
#ifndef TS_SOLVE_CERTIFICATE_H
#define TS_SOLVE_CERTIFICATE_H

#include "solve/dust.h"
#include "solve/problem.h"

/* A flow in units on the metric's links. Only the entries of the `used` ones are set. */
typedef struct ts_plan {
    uint64_t *used;
    int64_t *flow;
} ts_plan;

typedef struct ts_certificate {
    const ts_problem *problem;
    double epsilon; /* the gap at which it holds */
    unsigned want;  /* as in ts_request */

    double cost;         /* INFINITY at first */
    ts_plan plan;        /* if flows are wanted */
    int64_t *added_flow; /* upwards, per link of the overlay or of the limits */
    int64_t shortfall;   /* with limits: the units that a method has shown cannot move */
    ts_dropped dropped;  /* the dust that the plan leaves out */

    double lower_bound; /* for what the plan moves; at first 0, or with limits -INFINITY */
    double *potential;  /* per terminal, or per node of the limits */

    ts_trace_point *trace;
    size_t trace_count, trace_capacity;
    ts_stats stats;
    char *methods; /* behind `stats.method` */
} ts_certificate;

/* These fail with TS_ERR_MEMORY or TS_ERR_STOPPED. Memory comes from the problem's arenas. */

ts_code ts_certificate_open(const ts_problem *problem, double epsilon, unsigned want,
                            ts_certificate *best);

/* Rounds a flow, one per link of the expanded problem, to a forest that meets the demand, and keeps
 * it if it is the cheapest so far. A flow that routes the demand gets no dearer. */
ts_code ts_offer_flow(ts_certificate *best, const double *flow);
/* The same for a forest, unless it uses a closed direction. It lacks the `dropped` dust. */
ts_code ts_offer_tree(ts_certificate *best, const ts_tree *tree, ts_dropped dropped);
/* The same with its dust left out of the plan. It renumbers the tree, so no simplex may be at work
 * on it. */
ts_code ts_offer_rounded_tree(ts_certificate *best, ts_tree *tree);

/* Makes potentials, one per rank, feasible by their envelopes, and keeps them if their bound is
 * the highest so far. Feasible potentials get no worse. */
ts_code ts_offer_potentials(ts_certificate *best, const double *potential);
/* The same from one per terminal, which it overwrites. */
ts_code ts_offer_estimate(ts_certificate *best, double *potential);
/* The same for potentials, one per terminal, that already obey the distances between them, but for
 * that many roundings of each. The bound gives up what those could be worth. */
ts_code ts_offer_feasible(ts_certificate *best, const double *potential, double roundings);
/* Sets `dropped` for a new plan, and `lower_bound` to match. */
void ts_certificate_drop(ts_certificate *best, ts_dropped dropped);
/* Extends the best potentials to one per rank. */
ts_code ts_certificate_envelope(const ts_certificate *best, double *potential);
/* The same for publishing, without limits. It makes `lower_bound` theirs. */
ts_code ts_certificate_extend(ts_certificate *best, double *potential);

/* Adds the bounds at `stats.rounds` to the trace, if one was asked for. */
ts_code ts_certificate_record(ts_certificate *best);
/* Appends to `stats.method`, unless it ends so. It has room for eight names. */
void ts_certificate_note_method(ts_certificate *best, const char *name);
/* As in ts_result. */
double ts_certificate_gap(const ts_certificate *best);
/* Whether the bounds are as close as was asked. */
bool ts_certificate_holds(const ts_certificate *best);

#endif
