/* Which way the rows of a table or a list run. */
#ifndef TS_GRAPH_READERS_DIRECTIONS_H
#define TS_GRAPH_READERS_DIRECTIONS_H

#include "graph/builder.h"

typedef enum ts_way {
    TS_WAY_UNSAID,
    TS_WAY_FORWARD,
    TS_WAY_BACKWARD,
    TS_WAY_BOTH,
    TS_WAY_BOTH_OR_LISTED, /* two-way, though the way back may have a row of its own */
} ts_way;

/* What "yes" means in a column called `name`: nothing, for one such as Type. */
ts_way ts_way_of_yes(ts_text name);
/* What a cell says, in a column where "yes" means `yes`. */
ts_way ts_way_of(ts_text cell, ts_way yes);

/* Sets the last edge's bit in `marks`. */
ts_code ts_mark_last_edge(const ts_builder *builder, ts_list *marks);
/* Settles the edges marked in `builder->assumed`, which were added as one-way. They stay so where
 * the file lists the way back too, on other terms. The others become two-way, and keep their mark
 * unless the way back is listed or they are marked in `allowed`. */
ts_code ts_settle_ways(ts_builder *builder, const ts_list *allowed);

#endif
