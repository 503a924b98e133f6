/* The header of a table of lanes, where the known names of columns.h leave a role open. */
#ifndef TS_GRAPH_READERS_LANE_HEADER_H
#define TS_GRAPH_READERS_LANE_HEADER_H

#include "graph/readers/table.h"

/* Whether one of the first `lines` of `text` has known names for both ends, and either one for the
 * cost or another sign of a header: `below_title` that it has no number, else no lone letter. */
bool ts_has_known_names(ts_text text, unsigned lines, bool below_title);
/* A ts_table_kind's `complete`. */
void ts_complete_lane_header(ts_table *table, uint32_t rivals[TS_ROLES]);
/* Whether `column` has a role in a table of lanes. */
bool ts_lane_column_used(const ts_table *table, uint32_t column);

#endif
