/* Who ships how much to whom. */
#ifndef TS_QUERY_SHIPMENTS_H
#define TS_QUERY_SHIPMENTS_H

#include "query/cycles.h"

/* ts_split_shipments, for the library's own use. */
ts_code ts_split_flows(ts_workspace *workspace, ts_splitting options, ts_result *result,
                       ts_error *error);

#endif
