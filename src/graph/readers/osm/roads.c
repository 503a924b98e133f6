#include "graph/readers/osm/roads.h"

#include "graph/spatial.h"
#include "graph/tuning.h"
#include <stdio.h>
#include <stdlib.h>

static const uint64_t sign_bit = UINT64_C(1) << 63;
static const double km_h_per_m_s = 3.6;
static const double units_per_degree = 1e7; /* OpenStreetMap's own precision */

typedef struct way {
    size_t end; /* of its stops */
    ts_osm_speeds speeds;
} way;

typedef struct ts_road_node {
    int32_t lon, lat;
    uint32_t number; /* in the graph, if it is a junction */
    bool placed, blocks, visited, junction;
} road_node;

ts_code ts_roads_add_way(ts_roads *roads, const ts_osm_tags *tags, const long long *nodes,
                         size_t count) {
    way road = {.speeds = ts_osm_way_speeds(tags)};
    if (road.speeds.forward == 0 && road.speeds.backward == 0)
        return TS_OK;
    TS_TRY(ts_builder_allow_edges(roads->builder, roads->ways.count + 1));
    for (size_t i = 0; i < count; i++) {
        uint64_t key = (uint64_t)nodes[i] ^ sign_bit;
        if ((i == 0 || nodes[i] != nodes[i - 1]) && !TS_PUSH(&roads->stops, key))
            return TS_NO_MEMORY(roads->builder->input);
    }
    road.end = roads->stops.count;
    return TS_PUSH(&roads->ways, road) ? TS_OK : TS_NO_MEMORY(roads->builder->input);
}

/* The place of the first key that is not below `key`. It is usually at or just after the last. */
static size_t find(ts_roads *roads, uint64_t key) {
    const uint64_t *keys = roads->keys;
    size_t low = 0, high = roads->node_count, last = roads->last_found;
    if ((last == 0 || keys[last - 1] < key) && (last + 1 >= high || key <= keys[last + 1])) {
        low = last;
        high = last + 1 < high ? last + 1 : high;
    }
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (keys[middle] < key)
            low = middle + 1;
        else
            high = middle;
    }
    return roads->last_found = low;
}

ts_code ts_roads_index(ts_roads *roads) {
    uint64_t *stops = roads->stops.items;
    size_t count = roads->stops.count;
    roads->builder->input->line = 0;
    if (!count)
        return TS_BAD_FILE(roads->builder->input, "there is no road that a car may use");
    uint64_t *keys = roads->keys = malloc(count * sizeof *keys);
    if (!keys || !ts_sort_keys(memcpy(keys, stops, count * sizeof *keys), count, 0))
        return TS_NO_MEMORY(roads->builder->input);
    roads->node_count = 1;
    for (size_t i = 1; i < count; i++)
        if (keys[i] != keys[roads->node_count - 1])
            keys[roads->node_count++] = keys[i];
    for (size_t i = 0; i < count; i++)
        stops[i] = find(roads, stops[i]);
    roads->nodes = calloc(roads->node_count, sizeof *roads->nodes);
    return roads->nodes ? TS_OK : TS_NO_MEMORY(roads->builder->input);
}

ts_code ts_roads_place(ts_roads *roads, long long id, ts_point point, bool blocks) {
    uint64_t key = (uint64_t)id ^ sign_bit;
    size_t place = find(roads, key);
    if (place == roads->node_count || roads->keys[place] != key)
        return TS_OK;
    if (!ts_valid_point(point, true))
        return TS_BAD_FILE(roads->builder->input,
                           "node %lld is not on the Earth: longitude %g, latitude %g", id, point.x,
                           point.y);
    road_node *node = &roads->nodes[place];
    node->lon = (int32_t)lround(point.x * units_per_degree);
    node->lat = (int32_t)lround(point.y * units_per_degree);
    node->placed = true;
    node->blocks |= blocks;
    return TS_OK;
}

static road_node *stop_at(const ts_roads *roads, size_t stop) {
    return &roads->nodes[((const uint64_t *)roads->stops.items)[stop]];
}

static ts_point position(const road_node *node) {
    return (ts_point){node->lon / units_per_degree, node->lat / units_per_degree};
}

/* A piece of a way without a barrier or a node that the file lacks: two stops or more. */
typedef struct stretch {
    size_t way, first, end;
} stretch;

static bool passable(const road_node *node) {
    return node->placed && !node->blocks;
}

static bool next_stretch(const ts_roads *roads, stretch *at) {
    const way *ways = roads->ways.items;
    for (; at->way < roads->ways.count; at->way++) {
        while (at->end < ways[at->way].end) {
            at->first = at->end;
            while (at->end < ways[at->way].end && passable(stop_at(roads, at->end)))
                at->end++;
            if (at->end - at->first >= 2)
                return true;
            at->end += at->end == at->first;
        }
    }
    return false;
}

static ts_code add_junctions(const ts_roads *roads) {
    for (stretch at = {0}; next_stretch(roads, &at);) {
        for (size_t stop = at.first; stop < at.end; stop++) {
            road_node *node = stop_at(roads, stop);
            node->junction = node->visited || stop == at.first || stop + 1 == at.end;
            node->visited = true;
        }
    }
    size_t missing = 0;
    for (size_t i = 0; i < roads->node_count; i++) {
        road_node *node = &roads->nodes[i];
        missing += !node->placed;
        if (!node->junction)
            continue;
        char id[TS_ID_BUFFER];
        snprintf(id, sizeof id, "%lld", (long long)(roads->keys[i] ^ sign_bit));
        TS_TRY(ts_builder_node(roads->builder, ts_text_of(id), &node->number));
        TS_TRY(ts_builder_place(roads->builder, node->number, position(node)));
    }
    if (missing == roads->node_count)
        return TS_BAD_FILE(roads->builder->input, "the file has roads but none of their nodes");
    if (!missing)
        return TS_OK;
    return ts_builder_warn(roads->builder,
                           "%zu nodes of roads are not in the file, and the roads are cut there",
                           missing);
}

static double cost_of(const ts_roads *roads, double metres, float speed) {
    if (speed == 0)
        return INFINITY;
    double cost = roads->by_time ? metres * km_h_per_m_s / speed : metres;
    return round(TS_COST_STEPS_PER_UNIT * cost) / TS_COST_STEPS_PER_UNIT;
}

static ts_code add_edge(const ts_roads *roads, ts_osm_speeds speeds, size_t first, size_t last) {
    double metres = 0;
    for (size_t stop = first; stop < last; stop++)
        metres +=
            ts_earth_distance(position(stop_at(roads, stop)), position(stop_at(roads, stop + 1)));
    ts_edge edge = {stop_at(roads, first)->number, stop_at(roads, last)->number,
                    cost_of(roads, metres, speeds.forward),
                    cost_of(roads, metres, speeds.backward)};
    TS_TRY(ts_builder_edge(roads->builder, edge));
    for (size_t stop = first + 1; stop < last; stop++)
        TS_TRY(ts_builder_bend(roads->builder, position(stop_at(roads, stop))));
    return TS_OK;
}

ts_code ts_roads_build(ts_roads *roads) {
    TS_TRY(add_junctions(roads));
    const way *ways = roads->ways.items;
    for (stretch at = {0}; next_stretch(roads, &at);) {
        for (size_t first = at.first, stop = first + 1; stop < at.end; stop++) {
            if (!stop_at(roads, stop)->junction)
                continue;
            TS_TRY(add_edge(roads, ways[at.way].speeds, first, stop));
            first = stop;
        }
    }
    return TS_OK;
}

void ts_roads_free(ts_roads *roads) {
    free(roads->ways.items);
    free(roads->stops.items);
    free(roads->keys);
    free(roads->nodes);
}
