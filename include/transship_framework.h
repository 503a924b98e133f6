/* The boosting framework of G. Zuzic, "A Simple Boosting Framework for Transshipment" (ESA 2023,
 * arXiv:2110.11723). Definitions, theorems and algorithms go by their numbers in that paper.
 *
 * Demands and potentials have one value per node, in the graph's node order. A demand is positive
 * where there is a surplus, and sums to 0 in each component. OPT(d) is the cost of its cheapest
 * flow. Flows have one value per edge, positive from `from` to `to`. Costs must be the same both
 * ways: other graphs get TS_ERR_UNSUPPORTED. The conventions of transship.h apply. */
#ifndef TRANSSHIP_FRAMEWORK_H
#define TRANSSHIP_FRAMEWORK_H

#include "transship.h"

#ifdef __cplusplus
extern "C" {
#endif

/* ---- Oracles ---- */

typedef enum ts_alpha_kind {
    TS_ALPHA_DECLARED,  /* the oracle's author says so */
    TS_ALPHA_PROVEN,    /* by a theorem, for every graph */
    TS_ALPHA_COMPUTED,  /* an upper bound worked out for this graph */
    TS_ALPHA_ESTIMATED, /* from samples: answers are feasible, but may be worth less than OPT / α */
} ts_alpha_kind;

/* Definition 3.1. `query` sets potentials p with |p(u) - p(v)| <= cost on every edge (up to
 * rounding) and <demand, p> >= OPT(demand) / alpha. It runs on the thread that called the library,
 * and one that takes long should poll `stop`. Any code but TS_OK ends the caller's work. */
typedef struct ts_oracle {
    ts_code (*query)(void *context, const double *demand, double *potential, ts_stop stop,
                     ts_error *error);
    void *context;
    double alpha;
    ts_alpha_kind alpha_kind;
    const char *name; /* for ts_stats.oracle; may be NULL */
    void *memory;     /* the library's; NULL in an oracle of your own */
} ts_oracle;

/* A matrix known by its products. Each overwrites its last argument. */
typedef struct ts_matrix {
    size_t rows, columns;
    void (*multiply)(void *context, const double *per_column, double *per_row);
    void (*multiply_transposed)(void *context, const double *per_row, double *per_column);
    void *context;
} ts_matrix;

/* The names of the built-in oracles, from position 0 until NULL. */
const char *ts_oracle_name(size_t position);

/* The next three fill in an oracle for one thread at a time, and leave it zeroed if they fail.
 * Close it before freeing `index` or what it wraps. */

/* A built-in oracle; NULL is "electrical". Its seeded tables are built on first use, and shared by
 * all users of `index`. TS_ERR_UNSUPPORTED if they would be too large. */
ts_code ts_oracle_open(const ts_index *index, const char *name, ts_stop stop, ts_oracle *oracle,
                       ts_error *error);
/* Theorem 4.1. `inner` is an oracle for a graph H on the same nodes, whose distances are from 1 to
 * `stretch` times those of `index`. The result has α = stretch · inner->alpha. */
ts_code ts_oracle_from_emulator(const ts_index *index, const ts_oracle *inner, double stretch,
                                ts_oracle *oracle, ts_error *error);
/* Theorem 4.4. `approximator` is a matrix P with a column per node and
 * OPT(d) <= |Pd|₁ <= alpha · OPT(d) (Definition 4.3). An `alpha` of 0 has it computed, at one
 * product per edge; the first inequality remains your promise. */
ts_code ts_oracle_from_approximator(const ts_index *index, const ts_matrix *approximator,
                                    double alpha, ts_stop stop, ts_oracle *oracle, ts_error *error);
/* Frees what the library allocated for the oracle. Accepts NULL, and an oracle of your own. */
void ts_oracle_close(ts_oracle *oracle);

/* ---- Multiplicative weights ---- */

/* Definitions 2.1 and A.1. `respond` is given a weight per row, and sets an x that makes
 * <weights, Ax> + <b, x> small, with |Ax|∞ <= width. A wider one is TS_ERR_ARGUMENT. */
typedef struct ts_mw_task {
    ts_matrix a;     /* `multiply_transposed` is not used */
    const double *b; /* one per column; NULL is 0 */
    double epsilon, width;
    ts_code (*respond)(void *context, const double *weights, double *x, ts_error *error);
    void *context;
    ts_stop stop;
} ts_mw_task;

typedef struct ts_mw_report {
    bool solved;          /* every round was played, and there is a solution */
    double value;         /* the objective at that solution */
    double step;          /* β = ε / (2 width²) */
    uint64_t round_limit; /* T = 4 width² ln(number of weights) / ε², rounded down; at least 2 */
    uint64_t rounds;      /* calls of the oracle */
} ts_mw_report;

/* Algorithm 2. The weights are a probability distribution. Sets `x` to the mean response, at which
 * max(Ax) + <b, x> exceeds the largest linearized value of any response by at most ε. */
ts_code ts_mw_minimize(const ts_mw_task *task, double *x, ts_mw_report *report, ts_error *error);
/* Algorithm 1. The weights are signed, with |weights|₁ <= 1, and count twice in T. If every
 * response has a linearized value of at most gamma - ε, sets an `x` with |Ax|∞ + <b, x> <= gamma.
 * The first response that has not ends the run unsolved, and `x` is left alone. */
ts_code ts_mw_feasible(const ts_mw_task *task, double gamma, double *x, ts_mw_report *report,
                       ts_error *error);

/* ---- Boosting with the printed step and round count. TS_METHOD_MW is far faster. ---- */

typedef struct ts_mw_instance {
    const ts_index *index;
    const ts_oracle *oracle;
    const double *demand;
    double epsilon; /* above 0, at most 0.5 */
    ts_stop stop;
} ts_mw_instance;

/* Algorithm 3, with one of the outcomes of Lemma 3.3 for a `guess` above 0:
 * - report->solved: `potential` is feasible, and worth report->value >= guess;
 * - otherwise `flow` costs report->value <= guess, and leaves a residual with OPT <= ε · guess.
 * The other array is left alone. */
ts_code ts_mw_guess(const ts_mw_instance *instance, double guess, double *potential, double *flow,
                    ts_mw_report *report, ts_error *error);

typedef struct ts_mw_bounds {
    double lower_bound;   /* what the potentials are worth */
    double cost;          /* of the flow */
    double residual_cost; /* of routing what the flow leaves on the minimum spanning tree */
    uint64_t rounds;
    uint32_t guesses;    /* runs of Algorithm 3 */
    uint32_t reductions; /* residuals solved again */
} ts_mw_bounds;

/* Corollary 3.5: the search over the guess, then the residual reduction of Appendix B. Sets
 * feasible potentials and a nearly feasible flow, with cost + residual_cost <= (1 + ε) lower_bound
 * and residual_cost <= tolerance · lower_bound. `tolerance` is from 1e-12 to 1, or 0 for 1 / n².
 * TS_ERR_REJECTED if these are missed, because the oracle is weaker than its α says. */
ts_code ts_mw_search(const ts_mw_instance *instance, double tolerance, double *potential,
                     double *flow, ts_mw_bounds *bounds, ts_error *error);
/* Routes whatever `flow` leaves of `demand` on the minimum spanning tree, and adds that to it. */
ts_code ts_mw_repair(const ts_index *index, const double *demand, ts_stop stop, double *flow,
                     ts_error *error);

#ifdef __cplusplus
}
#endif
#endif
