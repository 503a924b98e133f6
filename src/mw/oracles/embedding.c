#include "mw/oracles/embedding.h"

#include "base/random.h"
#include "index/dijkstra.h"
#include "mw/gradient.h"
#include "mw/vector.h"
#include <math.h>

typedef struct projections {
    const ts_mw_env *env;
    uint32_t dimension;
    size_t stride;  /* TS_PROJECTION_TRIES points per node */
    double *points; /* `stride` per node */
    double *label;  /* per node */
    double *axis;   /* `stride` */
    uint64_t seed;
    double contraction[TS_PROJECTION_TRIES], expansion[TS_PROJECTION_TRIES];
} projections;

double ts_embedding_distance(const double *one, const double *other, uint32_t dimension) {
    double sum = 0;
    for (uint32_t axis = 0; axis < dimension; axis++)
        sum += fabs(one[axis] - other[axis]);
    return sum;
}

static double *point_of(const projections *all, uint32_t node, uint32_t try) {
    return all->points + node * all->stride + (size_t)try * all->dimension;
}

static double apart(const projections *all, uint32_t one, uint32_t other, uint32_t try) {
    return ts_embedding_distance(point_of(all, one, try), point_of(all, other, try),
                                 all->dimension);
}

static void draw_axis(projections *all) {
    for (size_t i = 0; i < all->stride; i++) {
        double radius = sqrt(-2 * log(1 - ts_random_unit(&all->seed)));
        all->axis[i] = radius * cos(2 * M_PI * ts_random_unit(&all->seed));
    }
}

static ts_code search(const projections *all) {
    const ts_mw_env *env = all->env;
    TS_TRY(ts_mw_poll(env));
    ts_search from_labels = {.label = all->label, .stop = env->stop};
    return ts_dijkstra(env->scratch, env->gradient->network, &from_labels);
}

/* One of Bourgain's coordinates, the distance to a random set, projected as soon as it is known. */
static ts_code add_coordinate(projections *all, double density) {
    uint32_t nodes = all->env->gradient->node_count;
    for (uint32_t node = 0; node < nodes; node++)
        all->label[node] = ts_random_unit(&all->seed) < density ? 0 : INFINITY;
    TS_TRY(search(all));
    draw_axis(all);
    for (uint32_t node = 0; node < nodes; node++) {
        double distance = all->label[all->env->gradient->leader[node]];
        if (distance < INFINITY)
            ts_vector_add(point_of(all, node, 0), distance, all->axis, all->stride);
    }
    return TS_OK;
}

/* The coordinates of the sets "all but one node". They part twins that every random set missed. */
static ts_code add_own_coordinates(projections *all) {
    const ts_gradient *gradient = all->env->gradient;
    const ts_network *network = gradient->network;
    for (uint32_t node = 0; node < gradient->node_count; node++)
        all->label[node] = INFINITY;
    for (uint32_t link = 0; link < gradient->link_count; link++) {
        uint32_t low = gradient->leader[network->low[link]];
        uint32_t high = gradient->leader[network->high[link]];
        if (low != high) {
            all->label[low] = fmin(all->label[low], network->up[link]);
            all->label[high] = fmin(all->label[high], network->up[link]);
        }
    }
    for (uint32_t node = 0; node < gradient->node_count; node++) {
        TS_TRY(ts_mw_poll(all->env));
        draw_axis(all);
        if (all->label[node] < INFINITY)
            ts_vector_add(point_of(all, node, 0), all->label[node], all->axis, all->stride);
    }
    for (uint32_t node = 0; node < gradient->node_count; node++)
        for (size_t i = 0; i < all->stride; i++)
            point_of(all, node, 0)[i] = point_of(all, gradient->leader[node], 0)[i];
    return TS_OK;
}

static ts_code measure_contraction(projections *all, uint32_t source) {
    const ts_gradient *gradient = all->env->gradient;
    for (uint32_t node = 0; node < gradient->node_count; node++)
        all->label[node] = node == source ? 0 : INFINITY;
    TS_TRY(search(all));
    for (uint32_t node = 0; node < gradient->node_count; node++) {
        if (gradient->leader[node] == gradient->leader[source] || all->label[node] == INFINITY)
            continue;
        for (uint32_t try = 0; try < TS_PROJECTION_TRIES; try++) {
            double ratio = all->label[node] / apart(all, source, node, try);
            all->contraction[try] = ratio > all->contraction[try] ? ratio : all->contraction[try];
        }
    }
    return TS_OK;
}

static ts_code measure(projections *all, bool every_pair) {
    const ts_gradient *gradient = all->env->gradient;
    uint32_t nodes = gradient->node_count;
    for (uint32_t i = 0; i < (every_pair ? nodes : TS_SAMPLED_SOURCES); i++)
        TS_TRY(measure_contraction(all, every_pair ? i : ts_random_below(&all->seed, nodes)));
    for (uint32_t link = 0; link < gradient->link_count; link++) {
        if (ts_mw_stopped_at(all->env, link))
            return TS_ERR_STOPPED;
        uint32_t low = gradient->network->low[link], high = gradient->network->high[link];
        for (uint32_t try = 0; try < TS_PROJECTION_TRIES; try++)
            all->expansion[try] =
                fmax(all->expansion[try], apart(all, low, high, try) * gradient->inverse[link]);
    }
    return TS_OK;
}

static uint32_t least_distorted(const projections *all) {
    uint32_t best = 0;
    for (uint32_t try = 1; try < TS_PROJECTION_TRIES; try++)
        if (all->contraction[try] * all->expansion[try] <
            all->contraction[best] * all->expansion[best])
            best = try;
    return best;
}

static void keep(const projections *all, uint32_t try, ts_embedding *embedding) {
    uint32_t nodes = all->env->gradient->node_count;
    /* No pair was measured if all distances are 0 or infinite. */
    double scale = all->contraction[try] > 0 ? all->contraction[try] : 1;
    embedding->expansion = fmax(1, scale * all->expansion[try]);
    for (uint32_t axis = 0; axis < all->dimension; axis++) {
        double least = INFINITY;
        for (uint32_t node = 0; node < nodes; node++)
            least = fmin(least, point_of(all, node, try)[axis]);
        for (uint32_t node = 0; node < nodes; node++) {
            double value = scale * (point_of(all, node, try)[axis] - least);
            embedding->coordinates[(size_t)node * all->dimension + axis] = value;
            embedding->extent = fmax(embedding->extent, value);
        }
    }
}

ts_code ts_embedding_refuse(const ts_mw_env *env) {
    return TS_FAIL(env->error, TS_ERR_UNSUPPORTED,
                   "this graph's costs span too many decades to embed it in double precision; "
                   "use the oracle \"mst\" or \"spanner\"");
}

ts_code ts_embedding_build(const ts_mw_env *env, uint32_t dimension, uint64_t seed,
                           ts_embedding *embedding) {
    uint64_t nodes = env->gradient->node_count, links = env->gradient->link_count;
    *embedding = (ts_embedding){.dimension = dimension,
                                .checked = nodes * (nodes + links) <= TS_EMBEDDING_CHECK_STEPS};
    embedding->coordinates = TS_NEW(env->scratch, double, nodes *dimension);
    ts_mark mark = ts_arena_mark(env->scratch);
    projections all = {.env = env,
                       .dimension = dimension,
                       .stride = (size_t)TS_PROJECTION_TRIES * dimension,
                       .seed = seed};
    all.points = TS_ZEROS(env->scratch, double, nodes *all.stride);
    all.label = TS_NEW(env->scratch, double, nodes);
    all.axis = TS_NEW(env->scratch, double, all.stride);
    if (env->scratch->failed)
        return TS_ERR_MEMORY;
    int scales = (int)ceil(log2((double)nodes + 1));
    for (int set = 0; set < scales * scales; set++)
        TS_TRY(add_coordinate(&all, ldexp(0.5, -(set % scales))));
    TS_TRY(add_own_coordinates(&all));
    TS_TRY(measure(&all, embedding->checked));
    uint32_t best = least_distorted(&all);
    if (all.contraction[best] == INFINITY)
        return ts_embedding_refuse(env);
    keep(&all, best, embedding);
    ts_arena_release(env->scratch, mark);
    return TS_OK;
}
