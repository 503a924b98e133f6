/* What the columns of a table mean: by their names, or by the user's --columns. */
#ifndef TS_GRAPH_READERS_COLUMNS_H
#define TS_GRAPH_READERS_COLUMNS_H

#include "graph/input.h"

typedef enum ts_role {
    TS_SOURCE,
    TS_TARGET,
    TS_COST,
    TS_REVERSE_COST,
    TS_CAPACITY,
    TS_REVERSE_CAPACITY,
    TS_MINIMUM,
    TS_DIRECTION,
    TS_EDGE_ID,
    TS_NODE,
    TS_LON,
    TS_LAT,
    TS_NODE_DEMAND,
    TS_ROLES,
} ts_role;

/* The user's choice for each role: a name or a position from 1. Its bytes are NULL if there was
 * none, and it is empty if the role is to have no column. */
typedef struct ts_columns {
    ts_text chosen[TS_ROLES];
} ts_columns;

/* `text` may be NULL, and must outlive `columns`. */
ts_code ts_columns_parse(const char *text, ts_columns *columns, const ts_input *input);
const char *ts_role_key(ts_role role);

/* How well a column called `name` suits `role`: 0 for not at all, and more is better. */
unsigned ts_columns_fit(const ts_columns *columns, ts_role role, ts_text name);
/* The position that the user chose, from 0, or TS_NONE. */
uint32_t ts_columns_position(const ts_columns *columns, ts_role role);

/* Whether `name` is one of `words` when case, punctuation and a bracketed unit are dropped. */
bool ts_column_among(ts_text name, const char *words);

#endif
