/* What a solve request changes in the graph, for itself alone: its `edges` and its `nodes`. */
#ifndef API_CHANGES_H
#define API_CHANGES_H

#include "api/reader.h"

void api_read_edge_changes(api_reader *reader, const api_value *value, ts_request *query);
void api_read_node_capacities(api_reader *reader, const api_value *value, ts_request *query);

/* A capacity or a minimum, where null stands for `none`. */
void api_read_limit(const api_value *value, double none, double *limit);
/* Refuses the edge at `where` if its minimum is above its capacity. */
bool api_require_room(api_task *task, const api_where *where, double capacity, double minimum);

#endif
