/* Distances on the Earth, and the index behind ts_graph_snap. */
#ifndef TS_GRAPH_SPATIAL_H
#define TS_GRAPH_SPATIAL_H

#include "graph/graph.h"

/* In metres, along a great circle. */
double ts_earth_distance(ts_point one, ts_point other);

/* Fills graph->spatial if the graph is geographic. False if memory ran out. */
bool ts_spatial_build(ts_graph *graph);
void ts_spatial_store(ts_spatial *spatial, ts_store *store);
bool ts_spatial_valid(const ts_graph *graph);

#endif
