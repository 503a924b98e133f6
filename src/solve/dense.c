/* Solving on the whole graph: when to certify the booster, and when to hand over to the simplex. */
#include "solve/methods.h"

#include "base/error.h"
#include "base/numbers.h"
#include "solve/booster.h"
#include "solve/exact.h"
#include "solve/simplex.h"
#include <math.h>

enum {
    MOST_ROUNDS = 400, /* single precision gains little beyond */
};

/* The gap falls a little faster than 1 / rounds: rounds grow as this power of 1 / gap. */
#define ROUNDS_POWER 0.8

typedef struct course {
    ts_job *job;
    ts_booster booster;
    ts_tree tree;
    ts_simplex *simplex; /* NULL until the first pivot */
    uint64_t earlier_pivots;
    uint64_t stint; /* pivots before the next look at the cost */
} course;

/* Terminals are in ascending order, so this overwrites nothing that is still to be read. */
static ts_code offer_terminals(ts_job *job, double *potential) {
    for (uint32_t t = 0; t < job->terminals.count; t++)
        potential[t] = potential[job->terminals.node[t]];
    return ts_job_offer_feasible(job, potential, 1);
}

static ts_code offer_optimum(ts_job *job, const ts_simplex *simplex) {
    double *potential = TS_NEW(job->scratch, double, job->whole.node_count);
    if (!potential)
        return TS_ERR_MEMORY;
    /* Potentials need not carry dust across dear links either. */
    if (job->terminals.dust.total > 0) {
        ts_tree_renumber(simplex->tree);
        if (!ts_tree_drop_dust(job->scratch, job->units, job->terminals.dust, simplex->tree))
            return TS_ERR_MEMORY;
    }
    TS_TRY(ts_job_offer_tree(job, simplex->tree, false));
    if (job->cost == INFINITY)
        return TS_OK;
    /* With the price of closed directions in them they read badly, but often prove as much. */
    if (!(job->request->want & TS_WANT_POTENTIALS)) {
        simplex->potentials(simplex, potential);
        TS_TRY(offer_terminals(job, potential));
        if (job->lower_bound >= job->cost)
            return TS_OK;
    }
    TS_TRY(ts_simplex_optimum(simplex, potential));
    return offer_terminals(job, potential);
}

static bool finished(const course *work) {
    return ts_job_certified(work->job) || (work->simplex && work->simplex->optimal);
}

static ts_code open_simplex(course *work) {
    ts_job *job = work->job;
    if (work->simplex)
        return TS_OK;
    ts_job_note_method(job, "simplex");
    work->earlier_pivots = job->stats.pivots;
    work->simplex = ts_simplex_new(job->scratch, &job->whole, job->view->costs, &work->tree,
                                   job->request->stop);
    return work->simplex ? TS_OK : TS_ERR_MEMORY;
}

/* Counts the pivots of a run that ended with `code`, and offers what it has reached. */
static ts_code take_stock(course *work, ts_code code) {
    work->job->stats.pivots = work->earlier_pivots + work->simplex->pivots;
    if (work->simplex->optimal)
        return offer_optimum(work->job, work->simplex);
    if (code != TS_ERR_MEMORY)
        TS_TRY(ts_job_offer_tree(work->job, &work->tree, false));
    return code;
}

/* One stint of pivots. The next is longer, so that looking at the cost stays a small part. */
static ts_code pivot(course *work) {
    TS_TRY(open_simplex(work));
    uint64_t limit = work->simplex->pivots + work->stint;
    work->stint += work->stint / 2;
    ts_code code = work->simplex->run(work->simplex, limit);
    return take_stock(work, code);
}

/* Rounding may leave some flow on closed directions. */
static ts_code make_feasible(course *work) {
    if (work->job->cost < INFINITY)
        return TS_OK;
    TS_TRY(open_simplex(work));
    ts_code code = work->simplex->repair(work->simplex);
    return take_stock(work, code);
}

static ts_code pivot_to_the_end(course *work) {
    if (work->job->request->epsilon == 0 || work->job->lower_bound == 0)
        work->stint = UINT64_MAX / 4;
    while (!finished(work))
        TS_TRY(pivot(work));
    return TS_OK;
}

static ts_code open_course(ts_job *job, course *work) {
    *work = (course){.job = job, .stint = 16 + job->whole.link_count / 24};
    return ts_tree_new(job->scratch, job->whole.node_count, &work->tree) ? TS_OK : TS_ERR_MEMORY;
}

ts_code ts_run_simplex(ts_job *job) {
    course work;
    TS_TRY(open_course(job, &work));
    TS_TRY(ts_plant_cold(job->scratch, job->network, &job->whole, job->units, job->request->stop,
                         &work.tree));
    return pivot_to_the_end(&work);
}

static ts_code start_booster(ts_job *job, const char *method, course *work) {
    ts_job_note_method(job, method);
    job->stats.oracle = job->view->factored ? "electrical" : "gauss-seidel";
    TS_TRY(open_course(job, work));
    return ts_booster_start(job, &work->booster);
}

static ts_code raise_lower_bound(course *work, uint32_t rounds) {
    TS_TRY(ts_booster_run(&work->booster, rounds));
    TS_TRY(ts_booster_offer_potentials(&work->booster));
    return TS_OK;
}

static ts_code certify(course *work, uint32_t rounds) {
    if (finished(work))
        return TS_OK;
    TS_TRY(raise_lower_bound(work, rounds));
    if (!finished(work)) {
        TS_TRY(ts_booster_round_off(&work->booster, &work->tree));
        TS_TRY(ts_job_offer_tree(work->job, &work->tree, true));
    }
    return ts_job_record(work->job);
}

ts_code ts_run_estimate(ts_job *job) {
    course work;
    TS_TRY(start_booster(job, "estimate", &work));
    TS_TRY(certify(&work, 0));
    TS_TRY(make_feasible(&work));
    while (job->cost == INFINITY && !finished(&work))
        TS_TRY(pivot(&work));
    return TS_OK;
}

static double rounds_to_reach(double epsilon, double rounds, double gap) {
    return rounds * pow(gap / epsilon, ROUNDS_POWER);
}

/* Beyond this many, a round saves the simplex less than it costs. Gauss-Seidel's are cheaper and
 * do less. A forest has only one flow, and the simplex prices a dense graph faster than rounds. */
static uint32_t rounds_before_simplex(const ts_job *job) {
    const ts_network *whole = &job->whole;
    if (whole->link_count + job->view->component_count <= whole->node_count)
        return 0;
    if (whole->link_count / 24 > whole->node_count)
        return 4;
    return job->view->factored ? 24 : 80;
}

/* The rounds before the first certificate. */
static uint32_t plan_rounds(const ts_job *job, bool *by_booster) {
    double epsilon = job->request->epsilon, enough = rounds_before_simplex(job);
    double usual = job->view->factored ? 24 : 40; /* for 1% */
    double rounds = epsilon > 0 ? rounds_to_reach(epsilon, usual, 0.01) + 1 : INFINITY;
    *by_booster =
        enough && rounds < (job->request->method == TS_METHOD_BOOST ? MOST_ROUNDS : 4 * enough);
    return (uint32_t)(*by_booster ? rounds : enough);
}

/* Certificates alone, each where the last gap says that it will hold, while they improve. */
static ts_code keep_boosting(course *work) {
    ts_job *job = work->job;
    for (double before = INFINITY; !finished(work) && work->booster.rounds < MOST_ROUNDS;) {
        double gap = ts_job_gap(job), rounds = ts_max(work->booster.rounds, 4);
        if (!(gap < 0.9 * before))
            break;
        before = gap;
        double next = 1.1 * rounds_to_reach(job->request->epsilon, rounds, gap);
        TS_TRY(certify(work, (uint32_t)ts_min(ts_max(next, 1.4 * rounds), 3 * rounds)));
    }
    return TS_OK;
}

/* Rounding again costs as much as twenty rounds, so pivots will bring the cost down. They cannot
 * raise the lower bound short of the optimum, and what more rounds gain tells how loose that is. */
static ts_code tighten_lower_bound(course *work) {
    ts_job *job = work->job;
    double epsilon = job->request->epsilon, worth = 2.5 * rounds_before_simplex(job);
    double next = 4.0 / 3 * work->booster.rounds + 2;
    while (!finished(work) && next < MOST_ROUNDS && ts_job_gap(job) < 16 * epsilon) {
        double before = job->lower_bound, rounds = work->booster.rounds;
        TS_TRY(raise_lower_bound(work, (uint32_t)next));
        TS_TRY(ts_job_record(job));
        double loose = (job->lower_bound / before - 1) / (pow(next / rounds, 1 / ROUNDS_POWER) - 1);
        double needed = rounds_to_reach(0.6 * epsilon, next, loose);
        if (!(loose > 0.75 * epsilon && needed - next < worth))
            break;
        next = ts_max(needed, 1.25 * next);
    }
    return TS_OK;
}

ts_code ts_run_booster(ts_job *job) {
    course work;
    TS_TRY(start_booster(job, "boost", &work));
    bool by_booster;
    uint32_t rounds = plan_rounds(job, &by_booster);
    /* A trace is worth certificates that are not expected to hold. */
    for (uint32_t early = 1; job->request->want & TS_WANT_TRACE && 3 * early < 2 * rounds;
         early *= 2)
        TS_TRY(certify(&work, early));
    TS_TRY(certify(&work, rounds));
    if (by_booster && job->request->method == TS_METHOD_BOOST)
        TS_TRY(keep_boosting(&work));
    if (by_booster) {
        TS_TRY(make_feasible(&work));
        TS_TRY(tighten_lower_bound(&work));
    }
    return pivot_to_the_end(&work);
}
