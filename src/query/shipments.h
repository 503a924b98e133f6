/* Who ships how much to whom. */
#ifndef TS_QUERY_SHIPMENTS_H
#define TS_QUERY_SHIPMENTS_H

#include "solve/workspace.h"

typedef struct ts_splitting {
    bool with_paths;         /* without them, memory follows the flows */
    uint64_t max_path_nodes; /* 0 for no limit */
    ts_stop stop;
} ts_splitting;

/* ts_split_shipments, for the library's own use. */
ts_code ts_split_flows(ts_workspace *workspace, ts_splitting options, ts_result *result,
                       ts_error *error);

#endif
