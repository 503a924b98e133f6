/* Eliminating a node links each pair of its neighbours by the product of their conductances over
 * the pivot. A pivot is the sum of what remains, so nothing is ever subtracted. */
#include "index/laplacian/factor.h"

#include "base/error.h"

typedef struct elimination {
    const ts_pattern *pattern;
    double *share;
    double *pivot, *leak; /* per node */
    double *gathered;     /* per node: conductance to the column in hand, else 0 */
    double *sum;          /* per row of a supernode */
} elimination;

/* Takes over `node`'s part of a column's leak, points at the column's shares beyond `node`, and
 * returns the conductance between the two. */
static inline double open_share(const elimination *work, uint32_t node, struct ts_use use,
                                uint32_t column, const double **beyond) {
    const double *share = *beyond = work->share + ts_entry_beyond(work->pattern, use, column);
    work->leak[node] += share[-1] * work->leak[column];
    return share[-1] * work->pivot[column];
}

/* Adds what eliminating a supernode left between `node` and the nodes beyond it. */
static void inherit(const elimination *work, uint32_t node, struct ts_use use) {
    const uint32_t *rows = ts_rows_beyond(work->pattern, use);
    double *restrict sum = work->sum;
    uint32_t k = use.column, last = use.column + use.width - 1;
    for (; k + 4 <= last; k += 4) {
        const double *share[4];
        double conductance[4];
        for (uint32_t j = 0; j < 4; j++)
            conductance[j] = open_share(work, node, use, k + j, &share[j]);
#pragma omp simd
        for (size_t i = 0; i < use.beyond; i++)
            sum[i] += (conductance[0] * share[0][i] + conductance[1] * share[1][i]) +
                      (conductance[2] * share[2][i] + conductance[3] * share[3][i]);
    }
    const double *share;
    for (; k < last; k++) {
        double conductance = open_share(work, node, use, k, &share);
#pragma omp simd
        for (size_t i = 0; i < use.beyond; i++)
            sum[i] += conductance * share[i];
    }
    double conductance = open_share(work, node, use, last, &share);
    for (uint32_t i = 0; i < use.beyond; i++) {
        work->gathered[rows[i]] += sum[i] + conductance * share[i];
        sum[i] = 0;
    }
}

static void eliminate(const elimination *work, uint32_t node) {
    const ts_pattern *pattern = work->pattern;
    for (uint32_t u = pattern->use_first[node]; u < pattern->use_first[node + 1]; u++)
        inherit(work, node, pattern->uses[u]);
    const uint32_t *rows = ts_pattern_rows(pattern, node);
    uint32_t length = ts_pattern_length(pattern, node);
    double pivot = work->leak[node], *share = work->share + pattern->first[node];
    for (uint32_t i = 0; i < length; i++)
        pivot += work->gathered[rows[i]];
    for (uint32_t i = 0; i < length; i++) {
        share[i] = pivot > 0 ? work->gathered[rows[i]] / pivot : 0;
        work->gathered[rows[i]] = 0;
    }
    work->pivot[node] = pivot;
}

ts_code ts_factor_build(ts_arena *arena, const ts_pattern *pattern, const ts_network *network,
                        const double *conductance, const double *leak, ts_stop stop,
                        ts_factor *factor) {
    uint32_t count = pattern->node_count;
    factor->share = TS_NEW(arena, double, pattern->entry_count);
    factor->resistance = TS_NEW(arena, double, count);
    ts_mark mark = ts_arena_mark(arena);
    elimination work = {pattern,
                        factor->share,
                        factor->resistance,
                        TS_NEW(arena, double, count),
                        TS_ZEROS(arena, double, count),
                        TS_ZEROS(arena, double, pattern->longest)};
    if (arena->failed)
        return TS_ERR_MEMORY;
    for (uint32_t v = 0, link = 0; v < count; v++) {
        if (ts_pattern_polls(pattern, v) && ts_stopped(stop))
            return TS_ERR_STOPPED;
        for (; link < network->link_count && network->low[link] == v; link++)
            work.gathered[network->high[link]] = conductance[link];
        work.leak[v] = leak ? leak[v] : 0;
        eliminate(&work, v);
    }
    for (uint32_t v = 0; v < count; v++)
        factor->resistance[v] = work.pivot[v] > 0 ? 1 / work.pivot[v] : 0;
    ts_arena_release(arena, mark);
    return TS_OK;
}

void ts_factor_solve(const ts_pattern *pattern, const ts_factor *factor, double *x) {
    for (uint32_t v = 0; v < pattern->node_count; v++) {
        const uint32_t *rows = ts_pattern_rows(pattern, v);
        const double *share = factor->share + pattern->first[v];
        double current = x[v];
        for (uint32_t i = 0, length = ts_pattern_length(pattern, v); i < length; i++)
            x[rows[i]] += share[i] * current;
    }
    for (uint32_t v = pattern->node_count; v--;) {
        const uint32_t *rows = ts_pattern_rows(pattern, v);
        const double *share = factor->share + pattern->first[v];
        double potential = x[v] * factor->resistance[v];
        for (uint32_t i = 0, length = ts_pattern_length(pattern, v); i < length; i++)
            potential += share[i] * x[rows[i]];
        x[v] = potential;
    }
}
