/* The approximator that the booster calls: potentials for a demand, in single precision, laid out
 * so that the processor can predict its loops. */
#ifndef TS_INDEX_LAPLACIAN_APPROXIMATOR_H
#define TS_INDEX_LAPLACIAN_APPROXIMATOR_H

#include "index/laplacian/factor.h"

/* A strip is `count` independent columns of `length` entries. Each has its node and then its rows
 * among the nodes, and its resistance and then its shares among the values.
 *
 * A panel is `width` columns of a supernode as one dense matrix of `length` rows, its own nodes
 * first, in tiles of TS_SIMD_WIDTH rows. Its triangle is inverted already, so that applying it is a
 * plain product. The resistances follow the tiles. */
typedef struct ts_step {
    uint32_t width; /* 0 for a strip */
    uint32_t count, length;
    uint32_t first_node, first_value;
} ts_step;

typedef struct ts_approximator {
    uint32_t exact; /* a factor; otherwise the rows of the Laplacian, for Gauss-Seidel */
    uint32_t step_count, node_count, value_count;
    uint32_t longest; /* panel */
    ts_step *steps;
    uint32_t *nodes;
    float *values;
} ts_approximator;

/* Lays out L⁺, or without a `pattern` the fill-free stand-in for it. `conductance` and `leak` are
 * as for ts_factor_build. The arrays come from `arena`. */
ts_code ts_approximator_build(ts_arena *arena, ts_arena *scratch, const ts_pattern *pattern,
                              const ts_network *network, const double *conductance,
                              const double *leak, ts_stop stop, ts_approximator *approximator);
void ts_approximator_store(ts_approximator *approximator, ts_store *store);

/* For `stats.oracle` and ts_index_info. */
static inline const char *ts_approximator_name(const ts_approximator *approximator) {
    return approximator->exact ? "electrical" : "gauss-seidel";
}

/* With a factor: replaces the demand `x` by its potentials. `buffer` holds `longest`. */
void ts_approximator_solve(const ts_approximator *approximator, bool avx2, float *x, float *buffer);
/* Without one: improves `potential` by one symmetric Gauss-Seidel iteration. */
void ts_approximator_relax(const ts_approximator *approximator, const float *demand,
                           float *potential);

#endif
