/* The places a request names, by id or by coordinates, turned into the graph's nodes. */
#ifndef API_PLACES_H
#define API_PLACES_H

#include "api/fields.h"
#include "graph/graph.h"

/* In the task's memory. A dense list of amounts has no `nodes`; a list of places no `values`. */
typedef struct api_list {
    size_t count, node_capacity, value_capacity;
    uint32_t *nodes;
    double *values;
} api_list;

/* Ids that the graph lacks are gathered, so that one refusal names many. */
#define API_UNKNOWN_SHOWN 100
typedef struct api_unknown {
    size_t count;
    ts_text *ids;       /* the first API_UNKNOWN_SHOWN */
    api_where steps[3]; /* the way to the first */
} api_unknown;

/* Coordinates wait until the whole body is read, because `max_snap_m` may follow them. */
typedef struct api_point {
    const api_list *list;
    const char *field;
    size_t index; /* in `list` */
    bool alone;   /* the field holds this point, not an array */
    ts_point position;
    double distance_m;
} api_point;

/* Reads one body. It keeps pointers to the lists it fills. */
typedef struct api_reader {
    api_scanner scan;
    api_unknown unknown_nodes, unknown_edges;
    api_point *points;
    size_t point_count, point_capacity;
    double max_snap_m, timeout_ms;
} api_reader;

/* Every body that names places takes these fields, and lists them first. */
#define API_COMMON_FIELDS "timeout_ms", "max_snap_m"
enum {
    API_TIMEOUT_MS,
    API_MAX_SNAP_M,
    API_OWN_FIELDS,
};

api_reader api_reader_for(api_task *task, ts_text body);
/* api_next_field for a body, whose common fields it reads itself. */
bool api_next_own_field(api_reader *reader, api_fields *fields);
/* Ends the body, starts the clock and snaps the points. The lists are whole only if it is true. */
bool api_resolve(api_reader *reader);

/* `where` is a field of the body. */
void api_read_place(api_reader *reader, const api_where *where, api_list *list);
void api_read_places(api_reader *reader, const api_where *where, api_list *list);
/* Any of the three forms of `supply` and `demand`, with no value beyond `most` either way. */
void api_read_amounts(api_reader *reader, const api_where *where, double most, api_list *list);
/* TS_NONE if the id is refused or unknown. */
uint32_t api_read_node(api_reader *reader, const api_where *where);
uint32_t api_read_edge(api_reader *reader, const api_where *where);

/* Writes the member "snapped", if there were coordinates. */
void api_member_snapped(api_writer *writer, const api_reader *reader);

static inline ts_amounts api_amounts(const api_list *list) {
    return (ts_amounts){list->count, list->nodes, list->values};
}

#endif
