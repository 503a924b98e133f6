/* From OpenStreetMap's ways and nodes to edges between junctions.
 *
 * Add every way, call ts_roads_index, place the nodes, and build. Only the nodes of roads are
 * kept, so memory follows the road network and not the file. */
#ifndef TS_GRAPH_READERS_OSM_ROADS_H
#define TS_GRAPH_READERS_OSM_ROADS_H

#include "graph/builder.h"
#include "graph/readers/osm/tags.h"

/* Zero it and set the first two fields. */
typedef struct ts_roads {
    ts_builder *builder;
    bool by_time;
    ts_list ways;
    ts_list stops;  /* uint64_t: the ways' nodes, first as keys and then as places in `keys` */
    uint64_t *keys; /* the nodes' ids in order, with the sign bit flipped */
    struct ts_road_node *nodes;
    size_t node_count, last_found;
} ts_roads;

ts_code ts_roads_add_way(ts_roads *roads, const ts_osm_tags *tags, const long long *nodes,
                         size_t count);
ts_code ts_roads_index(ts_roads *roads);
/* Ignores a node that is on no road. */
ts_code ts_roads_place(ts_roads *roads, long long id, ts_point point, bool blocks);
ts_code ts_roads_build(ts_roads *roads);
void ts_roads_free(ts_roads *roads);

/* The two encodings. Each does all of the above but building. */
ts_code ts_roads_from_xml(ts_roads *roads);
ts_code ts_roads_from_pbf(ts_roads *roads);

#endif
