/* The long members of an answer. */
#ifndef API_PLAN_H
#define API_PLAN_H

#include "api/task.h"

void api_member_nodes(api_writer *writer, const ts_graph *graph, const char *key,
                      const uint32_t *nodes, size_t count);
/* An object of node id to value. */
void api_member_amounts(api_writer *writer, const ts_graph *graph, const char *key,
                        ts_amounts amounts);
void api_member_flows(api_writer *writer, const ts_graph *graph, const ts_result *result);
void api_member_shipments(api_writer *writer, const ts_graph *graph, const ts_result *result);
void api_member_trace(api_writer *writer, const ts_result *result);

/* Refuses the task if its graph has no positions. */
bool api_require_geometry(api_task *task);
/* The flows as a GeoJSON FeatureCollection. */
void api_member_geometry(api_writer *writer, const ts_graph *graph, const ts_flow *flows,
                         size_t count);

#endif
