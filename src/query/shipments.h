/* Who ships how much to whom. */
#ifndef TS_QUERY_SHIPMENTS_H
#define TS_QUERY_SHIPMENTS_H

#include "solve/workspace.h"

/* Splits the forest `result->flows` into paths from supply to demand, and sets the shipments. */
ts_code ts_split_shipments(ts_workspace *workspace, ts_stop stop, ts_result *result,
                           ts_error *error);
/* The same, but TS_ERR_TOO_LARGE once the paths hold more than `max_path_nodes` in all: they can
 * be far longer than the flows. */
ts_code ts_split_shipments_within(ts_workspace *workspace, uint64_t max_path_nodes, ts_stop stop,
                                  ts_result *result, ts_error *error);

#endif
