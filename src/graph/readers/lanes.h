/* From the cells of a row to its edge, for tables and edge lists alike. */
#ifndef TS_GRAPH_READERS_LANES_H
#define TS_GRAPH_READERS_LANES_H

#include "graph/readers/directions.h"
#include "graph/readers/quantity.h"
#include "graph/readers/spares.h"

typedef struct ts_lane {
    uint32_t from, to;
    ts_way way;
    /* From TS_COST to TS_MINIMUM. The bytes are NULL where the file has no such column. */
    ts_text cells[TS_MINIMUM + 1];
    bool closed[2]; /* by other columns: forwards and backwards */
} ts_lane;

/* Rows that lack something. */
typedef struct ts_gaps {
    uint64_t count, first_line;
} ts_gaps;

/* Zero it, and set the first two fields. */
typedef struct ts_lanes {
    ts_builder *builder;
    ts_number_marks *marks;
    ts_spares spares;
    ts_reading reading;
    bool signs_close; /* as beside a reverse_cost column */
    double cost;      /* of the last lane, as written */
    ts_unit units[TS_MINIMUM + 1];
    struct ts_mark_use presumed; /* a limit whose mark was taken for thousands */
    ts_gaps no_cost, no_reverse_cost;
    ts_list allowed;   /* a bit for each lane that is TS_WAY_BOTH_OR_LISTED */
    ts_list negatives; /* the lanes with a negative cost and a way still open */
} ts_lanes;

static inline void ts_count_gap(ts_gaps *gaps, const ts_input *input) {
    if (!gaps->count++)
        gaps->first_line = input->line;
}

ts_code ts_lanes_add(ts_lanes *lanes, const ts_lane *lane);
/* After the last lane: settles the directions, and says what was read. */
ts_code ts_lanes_finish(ts_lanes *lanes);
void ts_lanes_free(ts_lanes *lanes);

#endif
