/* The nodes are sorted along a Hilbert curve and dealt evenly to a power of two of leaves. Box 1 is
 * the root, box b has the children 2b and 2b + 1, and the leaves are the boxes from leaf_count on.
 * Boxes enclose points of the unit sphere, so the poles and the date line are no special cases. */
#include "graph/spatial.h"

#include "graph/snappable.h"
#include "graph/tuning.h"
#include <stdlib.h>

enum {
    CURVE_BITS = 16, /* for each axis: a place on the curve fills the upper half of a sort key */
};
static const double earth_radius_m = 6371008.8;
static const double least_side =
    1e-9; /* in degrees: keeps the scale finite if all points coincide */
static const double radians = M_PI / 180;

typedef struct ts_box box;
static const box empty_box = {{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};

/* The box that holds one point and nothing else. */
static box on_sphere(ts_point point) {
    double ring = cos(point.y * radians);
    double x = ring * cos(point.x * radians), y = ring * sin(point.x * radians);
    double z = sin(point.y * radians);
    return (box){{x, y, z}, {x, y, z}};
}

static void enclose(box *outer, const box *inner) {
    for (int axis = 0; axis < 3; axis++) {
        if (inner->low[axis] < outer->low[axis])
            outer->low[axis] = inner->low[axis];
        if (inner->high[axis] > outer->high[axis])
            outer->high[axis] = inner->high[axis];
    }
}

static double squared_gap(const box *one, const box *other) {
    double sum = 0;
    for (int axis = 0; axis < 3; axis++) {
        double above = one->low[axis] - other->high[axis];
        double below = other->low[axis] - one->high[axis];
        double gap = above > 0 ? above : below > 0 ? below : 0;
        sum += gap * gap;
    }
    return sum;
}

double ts_earth_distance(ts_point one, ts_point other) {
    double north = sin((other.y - one.y) * radians / 2);
    double east = sin((other.x - one.x) * radians / 2);
    double haversine = north * north + cos(one.y * radians) * cos(other.y * radians) * east * east;
    return 2 * earth_radius_m * asin(sqrt(fmax(0, fmin(1, haversine))));
}

static uint32_t hilbert_position(uint32_t x, uint32_t y) {
    uint32_t position = 0;
    for (int bit = CURVE_BITS - 1; bit >= 0; bit--) {
        uint32_t right = x >> bit & 1, up = y >> bit & 1;
        position = position << 2 | (3 * right ^ up);
        /* The two lower quadrants are transposed, and the right one is mirrored too. */
        uint32_t lower = up - 1, change = ((x ^ y) ^ (0 - right)) & lower;
        x ^= change;
        y ^= change;
    }
    return position;
}

static bool sort_along_curve(const ts_point *points, const uint32_t *nodes, ts_arena *scratch,
                             ts_spatial *spatial) {
    uint64_t *keys = TS_NEW(scratch, uint64_t, spatial->count);
    if (!keys)
        return false;
    box extent = empty_box;
    for (uint32_t i = 0; i < spatial->count; i++) {
        ts_point point = points[nodes[i]];
        enclose(&extent, &(box){{point.x, point.y}, {point.x, point.y}});
    }
    double side = fmax(extent.high[0] - extent.low[0], extent.high[1] - extent.low[1]);
    double scale = ((1 << CURVE_BITS) - 1) / fmax(side, least_side);
    for (uint32_t i = 0; i < spatial->count; i++) {
        ts_point point = points[nodes[i]];
        uint64_t position = hilbert_position((uint32_t)((point.x - extent.low[0]) * scale),
                                             (uint32_t)((point.y - extent.low[1]) * scale));
        keys[i] = position << 32 | nodes[i];
    }
    if (!ts_sort_keys(keys, spatial->count, 32))
        return false;
    for (uint32_t i = 0; i < spatial->count; i++)
        spatial->nodes[i] = (uint32_t)keys[i];
    return true;
}

static uint32_t leaf_start(const ts_spatial *spatial, uint32_t leaf) {
    return (uint32_t)((uint64_t)leaf * spatial->count / spatial->leaf_count);
}

static void fit_boxes(const ts_point *points, ts_spatial *spatial) {
    for (uint32_t b = 0; b < 2 * spatial->leaf_count; b++)
        spatial->boxes[b] = empty_box;
    for (uint32_t leaf = 0, i = 0; leaf < spatial->leaf_count; leaf++) {
        for (uint32_t end = leaf_start(spatial, leaf + 1); i < end; i++) {
            box point = on_sphere(points[spatial->nodes[i]]);
            enclose(&spatial->boxes[spatial->leaf_count + leaf], &point);
        }
    }
    for (uint32_t b = 2 * spatial->leaf_count - 1; b > 1; b--)
        enclose(&spatial->boxes[b / 2], &spatial->boxes[b]);
}

static bool build(ts_graph *graph, ts_arena *scratch) {
    ts_spatial *spatial = &graph->spatial;
    const uint32_t *nodes = ts_snappable_nodes(graph, scratch, &spatial->count);
    if (!nodes || !spatial->count)
        return nodes != NULL;
    spatial->leaf_count = 1;
    while (spatial->count / spatial->leaf_count > TS_LEAF_NODES)
        spatial->leaf_count *= 2;
    spatial->nodes = calloc(spatial->count, sizeof *spatial->nodes);
    spatial->boxes = calloc(2 * (size_t)spatial->leaf_count, sizeof *spatial->boxes);
    if (!spatial->nodes || !spatial->boxes ||
        !sort_along_curve(graph->points, nodes, scratch, spatial))
        return false;
    fit_boxes(graph->points, spatial);
    return true;
}

bool ts_spatial_build(ts_graph *graph) {
    ts_arena scratch = {0};
    bool built = !graph->geographic || build(graph, &scratch);
    ts_arena_free(&scratch);
    return built;
}

void ts_spatial_store(ts_spatial *spatial, ts_store *store) {
    TS_STORE_VALUE(store, spatial->count);
    TS_STORE_VALUE(store, spatial->leaf_count);
    if (!spatial->count)
        return;
    TS_STORE_ARRAY(store, spatial->nodes, spatial->count);
    TS_STORE_ARRAY(store, spatial->boxes, 2 * (size_t)spatial->leaf_count);
}

bool ts_spatial_valid(const ts_graph *graph) {
    const ts_spatial *spatial = &graph->spatial;
    if (!spatial->count)
        return !graph->geographic;
    for (uint32_t i = 0; i < spatial->count; i++)
        if (spatial->nodes[i] >= graph->node_count)
            return false;
    return graph->geographic && spatial->count <= graph->node_count &&
           __builtin_popcount(spatial->leaf_count) == 1 && spatial->leaf_count <= spatial->count;
}

typedef struct search {
    box target;
    uint32_t node;
    double gap;
} search;

static void search_leaf(const ts_graph *graph, uint32_t leaf, search *best) {
    const ts_spatial *spatial = &graph->spatial;
    for (uint32_t i = leaf_start(spatial, leaf), end = leaf_start(spatial, leaf + 1); i < end;
         i++) {
        uint32_t node = spatial->nodes[i];
        box point = on_sphere(graph->points[node]);
        double gap = squared_gap(&point, &best->target);
        if (gap < best->gap || (gap == best->gap && node < best->node)) {
            best->gap = gap;
            best->node = node;
        }
    }
}

uint32_t ts_graph_snap(const ts_graph *graph, ts_point where, double *distance_m) {
    const ts_spatial *spatial = &graph->spatial;
    *distance_m = INFINITY;
    if (!spatial->count || !isfinite(where.x) || !isfinite(where.y))
        return TS_NONE;
    search best = {on_sphere(where), TS_NONE, INFINITY};
    uint32_t pending[34] = {1}; /* one box for each level, and one more */
    for (size_t count = 1; count;) {
        uint32_t b = pending[--count];
        if (squared_gap(&spatial->boxes[b], &best.target) > best.gap)
            continue;
        if (b >= spatial->leaf_count) {
            search_leaf(graph, b - spatial->leaf_count, &best);
            continue;
        }
        uint32_t nearer = 2 * b + (squared_gap(&spatial->boxes[2 * b + 1], &best.target) <
                                   squared_gap(&spatial->boxes[2 * b], &best.target));
        pending[count++] = nearer ^ 1;
        pending[count++] = nearer;
    }
    if (best.node != TS_NONE)
        *distance_m = ts_earth_distance(where, graph->points[best.node]);
    return best.node;
}
