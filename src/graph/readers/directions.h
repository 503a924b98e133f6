/* Which way the rows of a table or a list run. */
#ifndef TS_GRAPH_READERS_DIRECTIONS_H
#define TS_GRAPH_READERS_DIRECTIONS_H

#include "graph/builder.h"

typedef enum ts_way {
    TS_WAY_UNSAID,
    TS_WAY_FORWARD,
    TS_WAY_BACKWARD,
    TS_WAY_BOTH,
} ts_way;

/* What "yes" means in a column called `name`: nothing, for one such as Type. */
ts_way ts_way_of_yes(ts_text name);
/* What a cell says, in a column where "yes" means `yes`. */
ts_way ts_way_of(ts_text cell, ts_way yes);

/* Marks the last edge, which was added as one-way, as one whose way is unsaid. */
ts_code ts_leave_way_open(ts_builder *builder);
/* After the last edge. Those marked stay one-way where the file lists the way back too, on other
 * terms. The others become two-way, and keep their mark unless it is listed. */
ts_code ts_settle_ways(ts_builder *builder);

#endif
