/* What OpenStreetMap's tags mean for a car. */
#ifndef TS_GRAPH_READERS_OSM_TAGS_H
#define TS_GRAPH_READERS_OSM_TAGS_H

#include "transship.h"

/* The tags that matter on one way or node. Starts zeroed. */
enum {
    TS_OSM_KEYS = 25
};
typedef struct ts_osm_tags {
    char values[TS_OSM_KEYS][48];
} ts_osm_tags;

void ts_osm_tag(ts_osm_tags *tags, const char *key, const char *value);

/* In km/h, along the way and against it; 0 where a car may not go. */
typedef struct ts_osm_speeds {
    float forward, backward;
} ts_osm_speeds;

ts_osm_speeds ts_osm_way_speeds(const ts_osm_tags *tags);
bool ts_osm_node_blocks(const ts_osm_tags *tags);

#endif
