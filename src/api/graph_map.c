/* GET /v1/graph/map: the whole network, for drawing. It is written as columns of small whole
 * numbers, mostly differences, which are short to send and quick for a browser to parse. */
#include "api/writer.h"
#include "base/decimal.h"
#include "graph/graph.h"
#include <stdlib.h>
#include <string.h>

enum {
    MOST_ID_DIGITS = 15, /* every JSON reader counts exactly that far */
    PLANE_DIGITS = 7,    /* a plane's extent spans up to this many digits of steps */
};
#define DEGREE_STEP 1e-6 /* at most 11 cm */
#define LEAST_EXTENT 1e-290

typedef ts_text id_getter(const ts_graph *graph, uint32_t item, char buffer[TS_ID_BUFFER]);

/* Whether the ids are exactly the numbers from `*first` upwards. */
static bool consecutive(api_writer *writer, const ts_graph *graph, id_getter *get, uint32_t count,
                        uint64_t *first) {
    char buffer[TS_ID_BUFFER], expected[TS_NUMBER_BYTES] = {0};
    ts_text id = count ? get(graph, 0, buffer) : (ts_text){0};
    if (!id.length || id.length > MOST_ID_DIGITS || id.bytes[0] == '-')
        return false;
    memcpy(expected, id.bytes, id.length);
    *first = strtoull(expected, NULL, 10);
    for (uint32_t item = 0; item < count && api_writing(writer); item++) {
        id = get(graph, item, buffer);
        size_t length = (size_t)(ts_format_count(expected, *first + item) - expected);
        if (id.length != length || memcmp(id.bytes, expected, length) != 0)
            return false;
    }
    return true;
}

static void write_ids(api_writer *writer, const ts_graph *graph, id_getter *get, uint32_t count) {
    api_member_count(writer, "count", count);
    uint64_t first;
    if (consecutive(writer, graph, get, count, &first)) {
        api_member_count(writer, "first_id", first);
        return;
    }
    char buffer[TS_ID_BUFFER];
    api_key(writer, "ids");
    api_open(writer, '[');
    for (uint32_t item = 0; item < count && api_writing(writer); item++)
        api_put_text(writer, get(graph, item, buffer));
    api_close(writer, ']');
}

/* One digit an edge: 1 if it is open forwards, plus 2 if it is open backwards. */
static void write_directions(api_writer *writer, const ts_graph *graph) {
    api_key(writer, "open");
    api_open(writer, '"');
    for (uint32_t e = 0; e < graph->edge_count && api_writing(writer); e++) {
        const ts_edge *edge = &graph->edges[e];
        api_close(writer, "0123"[(edge->cost < INFINITY) + 2 * (edge->reverse_cost < INFINITY)]);
    }
    api_close(writer, '"');
}

static void write_ends(api_writer *writer, const ts_graph *graph) {
    const ts_edge *edges = graph->edges;
    api_key(writer, "from");
    api_open(writer, '[');
    for (uint32_t e = 0; e < graph->edge_count && api_writing(writer); e++)
        api_put_number(writer, (double)edges[e].from - (e ? edges[e - 1].from : 0));
    api_close(writer, ']');
    api_key(writer, "to");
    api_open(writer, '[');
    for (uint32_t e = 0; e < graph->edge_count && api_writing(writer); e++)
        api_put_number(writer, (double)edges[e].to - edges[e].from);
    api_close(writer, ']');
}

/* Positions are rounded to origin + unit * (whole numbers). */
typedef struct lattice {
    ts_point origin;
    double unit;
} lattice;

/* A comparison with NaN is false, so unknown positions are passed over. */
static void widen(ts_point *low, ts_point *high, const ts_point *points, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        low->x = points[i].x < low->x ? points[i].x : low->x;
        low->y = points[i].y < low->y ? points[i].y : low->y;
        high->x = points[i].x > high->x ? points[i].x : high->x;
        high->y = points[i].y > high->y ? points[i].y : high->y;
    }
}

static uint32_t bend_count(const ts_graph *graph) {
    return graph->shape_first ? graph->shape_first[graph->edge_count] : 0;
}

static lattice choose_lattice(const ts_graph *graph) {
    if (graph->geographic)
        return (lattice){.unit = DEGREE_STEP};
    ts_point low = {INFINITY, INFINITY}, high = {-INFINITY, -INFINITY};
    widen(&low, &high, graph->points, graph->node_count);
    widen(&low, &high, graph->shape, bend_count(graph));
    double extent = fmax(fmax(high.x - low.x, high.y - low.y), LEAST_EXTENT);
    return (lattice){low, pow(10, ceil(log10(extent)) - PLANE_DIGITS)};
}

/* Each entry is the step from the last known point. Rounding comes first, so errors never add up.
 */
static void write_steps(api_writer *writer, lattice on, const ts_point *points, uint32_t count) {
    for (int vertical = 0; vertical < 2; vertical++) {
        api_key(writer, vertical ? "y" : "x");
        api_open(writer, '[');
        double last = 0;
        for (uint32_t i = 0; i < count && api_writing(writer); i++) {
            double offset = vertical ? points[i].y - on.origin.y : points[i].x - on.origin.x;
            double steps = rint(offset / on.unit);
            api_put_number(writer, steps - last);
            last = isnan(steps) ? last : steps;
        }
        api_close(writer, ']');
    }
}

static void write_bends(api_writer *writer, const ts_graph *graph, lattice on) {
    api_key(writer, "bends");
    if (!graph->shape_first) {
        api_put_string(writer, NULL);
        return;
    }
    api_open(writer, '{');
    api_key(writer, "counts");
    api_open(writer, '[');
    for (uint32_t e = 0; e < graph->edge_count && api_writing(writer); e++)
        api_put_count(writer, graph->shape_first[e + 1] - graph->shape_first[e]);
    api_close(writer, ']');
    write_steps(writer, on, graph->shape, bend_count(graph));
    api_close(writer, '}');
}

static void write_positions(api_writer *writer, const ts_graph *graph) {
    api_key(writer, "positions");
    if (!graph->points) {
        api_put_string(writer, NULL);
        return;
    }
    lattice on = choose_lattice(graph);
    api_open(writer, '{');
    api_member_bool(writer, "geographic", graph->geographic);
    api_key(writer, "origin");
    api_open(writer, '[');
    api_put_number(writer, on.origin.x);
    api_put_number(writer, on.origin.y);
    api_close(writer, ']');
    api_member_number(writer, "unit", on.unit);
    api_key(writer, "nodes");
    api_open(writer, '{');
    write_steps(writer, on, graph->points, graph->node_count);
    api_close(writer, '}');
    write_bends(writer, graph, on);
    api_close(writer, '}');
}

api_reply api_graph_map(const api_call *call) {
    const ts_graph *graph = ts_index_graph(call->index);
    api_writer writer = api_writer_for(call);
    api_open(&writer, '{');
    api_member_graph(&writer, graph);
    api_member_string(&writer, "attribution", ts_graph_attribution(graph));

    api_key(&writer, "nodes");
    api_open(&writer, '{');
    write_ids(&writer, graph, ts_graph_node_id, graph->node_count);
    api_close(&writer, '}');

    api_key(&writer, "edges");
    api_open(&writer, '{');
    write_ids(&writer, graph, ts_graph_edge_id, graph->edge_count);
    write_ends(&writer, graph);
    write_directions(&writer, graph);
    api_close(&writer, '}');

    write_positions(&writer, graph);
    api_close(&writer, '}');
    return api_finish(&writer);
}
