/* The approximator that the booster calls: potentials for a demand, in single precision, laid out
 * so that the processor can predict its loops. */
#ifndef TS_ORACLE_SWEEP_H
#define TS_ORACLE_SWEEP_H

#include "oracle/factor.h"

/* A strip is `count` independent columns of `length` entries. Each has its node and then its rows
 * among the nodes, and its resistance and then its shares among the values.
 *
 * A panel is `width` columns of a supernode as one dense matrix of `length` rows, its own nodes
 * first, in tiles of TS_LANES rows. Its triangle is inverted already, so that applying it is a
 * plain product. The resistances follow the tiles. */
typedef struct ts_step {
    uint32_t width; /* 0 for a strip */
    uint32_t count, length;
    uint32_t first_node, first_value;
} ts_step;

enum {
    TS_PANEL_WIDTH = 32
};

typedef struct ts_sweep {
    uint32_t exact; /* a factor; otherwise the rows of the Laplacian, for Gauss-Seidel */
    uint32_t step_count, node_count, value_count;
    uint32_t longest; /* panel */
    ts_step *steps;
    uint32_t *nodes;
    float *values;
} ts_sweep;

/* Lays out L⁺, or without a `pattern` the fill-free stand-in for it. `conductance` and `leak` are
 * as for ts_factor_build. The arrays come from `arena`. */
ts_code ts_sweep_build(ts_arena *arena, ts_arena *scratch, const ts_pattern *pattern,
                       const ts_network *network, const double *conductance, const double *leak,
                       ts_stop stop, ts_sweep *sweep);
void ts_sweep_store(ts_sweep *sweep, ts_store *store);

/* For an exact sweep: replaces the demand `x` by its potentials. `buffer` holds `longest`. */
void ts_sweep_solve(const ts_sweep *sweep, bool avx2, float *x, float *buffer);
/* For the other kind: improves `potential` by one symmetric Gauss-Seidel sweep. */
void ts_sweep_relax(const ts_sweep *sweep, const float *demand, float *potential);

#endif
