/* Node positions from a file of their own: DIMACS "v NODE X Y" lines, or a table. */
#include "graph/readers/readers.h"

#include "graph/readers/table.h"
#include <inttypes.h>

static const ts_table_kind node_table = {
    TS_NODE, TS_LAT, 3,
    "the columns id, lon and lat, or x and y. Name others with --columns node=A,lon=B,lat=C", NULL};

typedef struct placing {
    ts_builder *builder;
    uint64_t rows, strangers;
    ts_shown first_stranger;
} placing;

static ts_code place(placing *progress, ts_text id, ts_point point) {
    ts_builder *builder = progress->builder;
    TS_TRY(ts_input_decode(builder->input, &id));
    uint32_t node = ts_builder_find_node(builder, id);
    progress->rows++;
    if (node != TS_NONE)
        return ts_builder_place(builder, node, point);
    if (!progress->strangers++)
        progress->first_stranger = ts_show(id);
    return TS_OK;
}

static bool is_dimacs(ts_text start) {
    ts_text words[4];
    size_t count = ts_split_words(ts_peek_content(&start, "cC"), words, 4);
    double number;
    return (ts_text_is(words[0], "p") && ts_text_is(words[1], "aux")) ||
           (ts_text_is(words[0], "v") && count == 4 && ts_parse_real(words[3], &number));
}

/* The format's whole numbers are millionths of a degree, if they can be. */
static void convert_millionths(ts_builder *builder) {
    ts_point *points = builder->points.items;
    for (size_t v = 0; v < builder->points.count; v++) {
        ts_point point = points[v];
        if (!isnan(point.x) && (point.x != trunc(point.x) || point.y != trunc(point.y) ||
                                fabs(point.x) > 180e6 || fabs(point.y) > 90e6))
            return;
    }
    for (size_t v = 0; v < builder->points.count; v++)
        if (!isnan(points[v].x))
            points[v] = (ts_point){points[v].x / 1e6, points[v].y / 1e6};
}

static ts_code read_dimacs(placing *progress) {
    ts_input *input = progress->builder->input;
    uint64_t declared = 0;
    for (ts_text line; ts_input_content(input, "cC#%", &line);) {
        ts_text words[5];
        size_t count = ts_split_words(line, words, 5);
        if (count == 5 && ts_text_is(words[0], "p")) {
            TS_TRY(ts_input_whole(input, words[4], "node count", &declared));
            continue;
        }
        if (count != 4 || !ts_text_is(words[0], "v"))
            return TS_BAD_FILE(input, "expected \"v NODE X Y\"");
        uint64_t node;
        ts_point point;
        char buffer[TS_ID_BUFFER];
        TS_TRY(ts_input_whole(input, words[1], "node", &node));
        TS_TRY(ts_input_real(input, words[2], "x", &point.x));
        TS_TRY(ts_input_real(input, words[3], "y", &point.y));
        TS_TRY(place(progress, ts_format_whole(node, buffer), point));
        if (progress->strangers)
            return TS_BAD_FILE(input, "the graph has no node %" PRIu64, node);
    }
    convert_millionths(progress->builder);
    return ts_expect_count(input, declared ? declared : progress->rows, progress->rows, "nodes");
}

static ts_code read_table(placing *progress, ts_table *table) {
    ts_input *input = progress->builder->input;
    TS_TRY(ts_table_open(table, input, &node_table, progress->builder->options->columns));
    bool degrees = ts_column_among(ts_table_value(table, TS_LAT), "lat latitude");
    while (ts_table_next(table)) {
        if (!ts_table_value(table, TS_LON).length && !ts_table_value(table, TS_LAT).length)
            continue;
        ts_point point;
        TS_TRY(ts_table_number(table, TS_LON, &point.x));
        TS_TRY(ts_table_number(table, TS_LAT, &point.y));
        if (degrees && !ts_valid_point(point, true))
            return TS_BAD_FILE(input,
                               "longitude %g, latitude %g is not on the Earth; are they swapped? "
                               "Call plane coordinates x and y",
                               point.x, point.y);
        TS_TRY(place(progress, ts_table_value(table, TS_NODE), point));
    }
    TS_TRY(input->code);
    /* No number of degrees has thousands. */
    return degrees ? TS_OK : ts_table_confirm_numbers(table);
}

ts_code ts_read_coordinates(ts_builder *builder) {
    placing progress = {.builder = builder};
    /* These positions replace any that the graph's own file had, and the bends between them. */
    builder->points.count = builder->shape.count = builder->shape_first.count = 0;
    builder->geographic = true;
    if (is_dimacs(ts_input_peek(builder->input))) {
        TS_TRY(read_dimacs(&progress));
    } else {
        ts_table table;
        ts_code code = read_table(&progress, &table);
        ts_table_close(&table);
        TS_TRY(code);
    }
    builder->input->line = 0;
    if (progress.strangers == progress.rows)
        return TS_BAD_FILE(builder->input, "no position here belongs to a node of the graph");
    if (!progress.strangers)
        return TS_OK;
    return ts_builder_warn(
        builder, "%" PRIu64 " positions belong to no node of the graph, such as that of \"%s\"",
        progress.strangers, progress.first_stranger.text);
}
