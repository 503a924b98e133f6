/* A reader's beginning and end: the common fields, unknown ids, and snapping. */
#include "api/places.h"

#include "api/deadline.h"
#include "api/tuning.h"
#include <math.h>
#include <stdio.h>

#define DEFAULT_MAX_SNAP_M 1000

api_reader api_reader_for(api_task *task, ts_text body) {
    api_reader reader = {.scan = api_scanner_for(task, body),
                         .max_snap_m = DEFAULT_MAX_SNAP_M,
                         .timeout_ms = API_DEFAULT_TIMEOUT_MS};
    ts_text text = {reader.scan.start, (size_t)(reader.scan.end - reader.scan.start)};
    double early = text.length > API_LONG_BODY_BYTES ? api_peek_timeout_ms(text) : NAN;
    if (early >= 1)
        api_set_timeout(task, early);
    return reader;
}

bool api_next_own_field(api_reader *reader, api_fields *fields) {
    while (api_next_field(fields)) {
        if (fields->current >= API_OWN_FIELDS)
            return true;
        if (fields->current == API_MAX_SNAP_M)
            api_read_number(&reader->scan, &fields->where, 0, TS_MAX_VALUE, &reader->max_snap_m);
        else if (api_read_number(&reader->scan, &fields->where, 1, TS_MAX_VALUE,
                                 &reader->timeout_ms))
            api_set_timeout(reader->scan.task, reader->timeout_ms);
    }
    return false;
}

static const char *advice_on(ts_text id, bool node) {
    if (!node)
        return "An edge goes by its id in the file, or else by its position there, from 1.";
    for (size_t i = 0; i < id.length; i++)
        if ((unsigned char)id.bytes[i] >= 0x80)
            return "Ids match exactly, even in how Unicode composes an accent (NFC or NFD), and "
                   "/v1/graph/nodes lists them.";
    return "Ids match exactly, and /v1/graph/nodes lists them.";
}

static bool all_known(api_task *task, const api_unknown *unknown, api_problem problem) {
    if (!unknown->count)
        return true;
    bool nodes = problem == API_UNKNOWN_NODE;
    char detail[3 * API_QUOTED_BYTES], others[48] = "";
    if (unknown->count > 1)
        snprintf(others, sizeof others, ", and %zu more are unknown", unknown->count - 1);
    snprintf(detail, sizeof detail, "The graph has no %s \"%.*s\"%s. %s", nodes ? "node" : "edge",
             API_QUOTED(unknown->ids[0]), others, advice_on(unknown->ids[0], nodes));
    api_writer writer = api_problem_begin(problem, detail);
    api_member_pointer(&writer, unknown->steps);
    api_key(&writer, nodes ? "nodes" : "edges");
    api_open(&writer, '[');
    for (size_t i = 0; i < unknown->count && i < API_UNKNOWN_SHOWN; i++)
        api_put_text(&writer, unknown->ids[i]);
    api_close(&writer, ']');
    api_member_count(&writer, "count", unknown->count);
    return api_fail_with(task, api_problem_end(&writer, problem));
}

static void write_pointer(api_writer *writer, const api_point *point) {
    api_where field = api_top_member(point->field),
              item = {.parent = &field, .index = point->index};
    api_member_pointer(writer, point->alone ? &field : &item);
}

static bool refuse_point(api_task *task, const api_point *point, const char *detail) {
    api_writer writer = api_problem_begin(API_INVALID_REQUEST, detail);
    write_pointer(&writer, point);
    return api_fail_with(task, api_problem_end(&writer, API_INVALID_REQUEST));
}

static bool refuse_too_far(api_task *task, const api_point *point, uint32_t node, double limit) {
    ts_point swapped = {point->position.y, point->position.x};
    double swapped_m = INFINITY;
    if (fabs(swapped.y) <= 90)
        ts_graph_snap(task->graph, swapped, &swapped_m);
    char detail[400];
    snprintf(
        detail, sizeof detail,
        "The point at lon %.9g, lat %.9g is %.0f m from the nearest usable node, and max_snap_m "
        "is %g. %s",
        point->position.x, point->position.y, ceil(point->distance_m), limit,
        swapped_m <= limit
            ? "Longitude and latitude seem to be swapped: the other way round, it is in reach."
            : "Check that longitude and latitude are not swapped, or raise max_snap_m.");
    api_writer writer = api_problem_begin(API_TOO_FAR, detail);
    write_pointer(&writer, point);
    api_key(&writer, "nodes");
    api_open(&writer, '[');
    api_put_node(&writer, task->graph, node);
    api_close(&writer, ']');
    api_member_number(&writer, "distance_m", point->distance_m);
    api_member_number(&writer, "limit", limit);
    api_member_bool(&writer, "swapped", swapped_m <= limit);
    return api_fail_with(task, api_problem_end(&writer, API_TOO_FAR));
}

static bool snap(api_task *task, api_point *point, double max_snap_m) {
    if (fabs(point->position.y) > 90)
        return refuse_point(task, point,
                            "A latitude lies from -90 to 90. Are longitude and latitude swapped?");
    uint32_t node = ts_graph_snap(task->graph, point->position, &point->distance_m);
    if (node == TS_NONE)
        return refuse_point(task, point,
                            "This graph has no longitudes and latitudes. Name nodes by their ids, "
                            "or load the graph with --coordinates.");
    point->list->nodes[point->index] = node;
    return point->distance_m <= max_snap_m || refuse_too_far(task, point, node, max_snap_m);
}

bool api_resolve(api_reader *reader) {
    api_task *task = reader->scan.task;
    if (!api_scan_end(&reader->scan) ||
        !all_known(task, &reader->unknown_nodes, API_UNKNOWN_NODE) ||
        !all_known(task, &reader->unknown_edges, API_UNKNOWN_EDGE))
        return false;
    api_set_timeout(task, reader->timeout_ms);
    for (size_t i = 0; i < reader->point_count && api_proceed(task); i++)
        snap(task, &reader->points[i], reader->max_snap_m);
    return api_proceed(task);
}

void api_member_snapped(api_writer *writer, const api_reader *reader) {
    if (!reader->point_count)
        return;
    api_key(writer, "snapped");
    api_open(writer, '[');
    for (size_t i = 0; i < reader->point_count && api_writing(writer); i++) {
        const api_point *point = &reader->points[i];
        api_open(writer, '{');
        write_pointer(writer, point);
        api_member_number(writer, "lon", point->position.x);
        api_member_number(writer, "lat", point->position.y);
        api_key(writer, "node");
        api_put_node(writer, reader->scan.task->graph, point->list->nodes[point->index]);
        api_member_number(writer, "distance_m", point->distance_m);
        api_close(writer, '}');
    }
    api_close(writer, ']');
}
