/* Everything that is prepared once. Inside it, a node goes by its rank in the elimination order. */
#ifndef TS_ORACLE_INDEX_H
#define TS_ORACLE_INDEX_H

#include "graph/graph.h"
#include "oracle/cache.h"
#include "oracle/hierarchy.h"
#include "oracle/survey.h"
#include "oracle/sweep.h"

struct ts_index {
    ts_graph *graph;
    uint32_t *rank;    /* of each of the graph's nodes */
    uint32_t *node_at; /* the graph's node of each rank */
    ts_network network;
    uint32_t symmetric;
    ts_cost_range costs;
    bool free_links;
    uint32_t component_count;
    uint32_t *component; /* of each rank, ignoring directions */
    ts_condensation strong;

    double usual_cost;        /* the unit that keeps single precision in range */
    double *conductance;      /* per link: usual_cost / cost, with a floor under the cost */
    float *guide_conductance; /* the same, as the booster reads it */
    /* Per link, in units of usual_cost: the costs that the booster steers by. A closed direction
     * has the cost of the way round, where that is known, which leaves the optimum unchanged. */
    float *guide_up, *guide_down;
    ts_sweep sweep;

    uint32_t factored; /* whether there is a pattern and a hierarchy */
    ts_pattern pattern;
    ts_hierarchy hierarchy;

    bool avx2;
    ts_cache *cache;
    ts_arena arena; /* holds the arrays, unless they lie in a file */
    void *mapping;
    size_t mapping_bytes;
};

/* No guide is dearer than this, closed directions included, so that sums of them stay finite. */
#define TS_DEAREST_GUIDE 1e12F

static inline float ts_guide(const ts_index *index, double cost) {
    double guide = cost / index->usual_cost;
    return guide < TS_DEAREST_GUIDE ? (float)guide : TS_DEAREST_GUIDE;
}

/* An index with nothing in it yet; NULL if memory ran out. */
ts_index *ts_index_new(const ts_prepare_options *options);
/* Builds all that follows from `index->graph`. */
ts_code ts_index_derive(ts_index *index, const ts_prepare_options *options, ts_error *error);

/* A view of `index` with other costs, for one request. It borrows the order and the approximator,
 * which suit any costs, and takes the rest from `arena`. The changes must be valid. `strong` is
 * still the index's: condense the view's network if it is needed and an edge was closed. */
ts_code ts_index_change(ts_arena *arena, ts_arena *scratch, const ts_index *index,
                        const ts_request *request, ts_index *changed);

#endif
