#include "framework/alpha.h"

#include "base/random.h"
#include "framework/metric.h"
#include "framework/vector.h"
#include <math.h>

enum {
    STARTS = 12,
    CLIMBS = 4,
};

typedef struct probe {
    const ts_site *site;
    const ts_matrix *matrix;
    double *demand; /* zero between uses */
    double *rows, *potential, *slope;
    double alpha;
} probe;

/* Leaves P b / cost in `rows`. */
static ts_code try_link(probe *test, uint32_t link) {
    const ts_metric *metric = test->site->metric;
    TS_TRY(ts_site_poll(test->site));
    uint32_t low = metric->leader[metric->network->low[link]];
    uint32_t high = metric->leader[metric->network->high[link]];
    test->demand[low] += metric->inverse[link];
    test->demand[high] -= metric->inverse[link];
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
    const ts_metric *metric = test->site->metric;
    for (size_t row = 0; row < test->matrix->rows; row++)
        test->rows[row] = ts_vector_sign(test->rows[row]);
    test->matrix->multiply_transposed(test->matrix->context, test->rows, test->potential);
    ts_metric_slopes(metric, test->potential, test->slope);
    uint32_t steepest = 0;
    for (uint32_t link = 1; link < metric->link_count; link++)
        if (fabs(test->slope[link]) > fabs(test->slope[steepest]))
            steepest = link;
    return steepest;
}

static ts_code climb_from(probe *test, uint32_t link) {
    for (int climb = 0; climb < CLIMBS; climb++) {
        TS_TRY(try_link(test, link));
        uint32_t next = steepest_link(test);
        if (next == link)
            break;
        link = next;
    }
    return TS_OK;
}

ts_code ts_alpha_measure(const ts_site *site, const ts_matrix *approximator, bool exhaustive,
                         double *alpha) {
    uint32_t nodes = site->metric->node_count, links = site->metric->link_count;
    ts_mark mark = ts_arena_mark(site->scratch);
    probe test = {.site = site, .matrix = approximator, .alpha = 1};
    test.demand = TS_ZEROS(site->scratch, double, nodes);
    test.rows = TS_NEW(site->scratch, double, approximator->rows);
    test.potential = TS_NEW(site->scratch, double, nodes);
    test.slope = TS_NEW(site->scratch, double, links);
    if (site->scratch->failed)
        return TS_ERR_MEMORY;
    if (exhaustive || links <= STARTS) {
        for (uint32_t link = 0; link < links; link++)
            TS_TRY(try_link(&test, link));
    } else {
        uint64_t seed = 1;
        for (int start = 0; start < STARTS; start++)
            TS_TRY(climb_from(&test, ts_random_below(&seed, links)));
    }
    ts_arena_release(site->scratch, mark);
    *alpha = test.alpha;
    return TS_OK;
}
