#include "mw/oracles/alpha.h"

#include "base/random.h"
#include "mw/gradient.h"
#include "mw/vector.h"
#include <math.h>

typedef struct probe {
    const ts_mw_env *env;
    const ts_matrix *matrix;
    double *demand; /* zero between uses */
    double *rows, *potential, *slope;
    double alpha;
} probe;

/* Leaves P b / cost in `rows`. */
static ts_code try_link(probe *test, uint32_t link) {
    const ts_gradient *gradient = test->env->gradient;
    TS_TRY(ts_mw_poll(test->env));
    uint32_t low = gradient->leader[gradient->network->low[link]];
    uint32_t high = gradient->leader[gradient->network->high[link]];
    test->demand[low] += gradient->inverse[link];
    test->demand[high] -= gradient->inverse[link];
    test->matrix->multiply(test->matrix->context, test->demand, test->rows);
    test->demand[low] = test->demand[high] = 0;
    double norm = 0;
    for (size_t row = 0; row < test->matrix->rows; row++)
        norm += fabs(test->rows[row]);
    test->alpha = isnan(norm) ? INFINITY : fmax(test->alpha, norm);
    return TS_OK;
}

/* Hager's step: the link on which Pᵀ sign(P b) is steepest has a column at least as large. */
static uint32_t steepest_link(const probe *test) {
    const ts_gradient *gradient = test->env->gradient;
    for (size_t row = 0; row < test->matrix->rows; row++)
        test->rows[row] = ts_vector_sign(test->rows[row]);
    test->matrix->multiply_transposed(test->matrix->context, test->rows, test->potential);
    ts_gradient_slopes(gradient, test->potential, test->slope);
    uint32_t steepest = 0;
    for (uint32_t link = 1; link < gradient->link_count; link++)
        if (fabs(test->slope[link]) > fabs(test->slope[steepest]))
            steepest = link;
    return steepest;
}

static ts_code climb_from(probe *test, uint32_t link) {
    for (int climb = 0; climb < TS_ALPHA_CLIMBS; climb++) {
        TS_TRY(try_link(test, link));
        uint32_t next = steepest_link(test);
        if (next == link)
            break;
        link = next;
    }
    return TS_OK;
}

ts_code ts_alpha_measure(const ts_mw_env *env, const ts_matrix *approximator, bool exhaustive,
                         double *alpha) {
    uint32_t nodes = env->gradient->node_count, links = env->gradient->link_count;
    ts_mark mark = ts_arena_mark(env->scratch);
    probe test = {.env = env, .matrix = approximator, .alpha = 1};
    test.demand = TS_ZEROS(env->scratch, double, nodes);
    test.rows = TS_NEW(env->scratch, double, approximator->rows);
    test.potential = TS_NEW(env->scratch, double, nodes);
    test.slope = TS_NEW(env->scratch, double, links);
    if (env->scratch->failed)
        return TS_ERR_MEMORY;
    if (exhaustive || links <= TS_ALPHA_STARTS) {
        for (uint32_t link = 0; link < links; link++)
            TS_TRY(try_link(&test, link));
    } else {
        uint64_t seed = 1;
        for (int start = 0; start < TS_ALPHA_STARTS; start++)
            TS_TRY(climb_from(&test, ts_random_below(&seed, links)));
    }
    ts_arena_release(env->scratch, mark);
    *alpha = test.alpha;
    return TS_OK;
}
