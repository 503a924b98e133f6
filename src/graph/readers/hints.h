/* What the words in a column's name suggest, where it is none of the names that columns.h knows. */
#ifndef TS_GRAPH_READERS_HINTS_H
#define TS_GRAPH_READERS_HINTS_H

#include "graph/input.h"

typedef enum ts_hint {
    TS_HINT_NONE,
    TS_HINT_LABEL,     /* an id, a date or a position: its numbers measure nothing */
    TS_HINT_MONEY,     /* shipping_cost, Rate ($) */
    TS_HINT_PART_COST, /* cost_per_km, toll: money, but not all that a lane costs */
    TS_HINT_MEASURE,   /* distance_miles, transit_days */
    TS_HINT_CAPACITY,  /* Max pallets */
    TS_HINT_MINIMUM,   /* min_qty */
    TS_HINT_DIRECTION, /* is_one_way */
    TS_HINT_REVERSE,   /* return_cost: money or a measure for the way back */
} ts_hint;

ts_hint ts_hint_of(ts_text name);
/* Whether `name` is `forward` with a word for the way back: reverse_cost_s for cost_s. */
bool ts_is_reverse_of(ts_text name, ts_text forward);
/* "km" for distance_km, Distance (km) and km itself. Empty if the name has no unit. */
ts_text ts_unit_in_name(ts_text name);

/* How well a name such as from_warehouse or dest_zip suits one end of a lane: 0 for not at all. */
unsigned ts_end_fit(ts_text name, bool source);
/* Where a kind of place comes in a supply chain: from 1 for a plant to 3 for a customer, or 0. */
unsigned ts_echelon_of(ts_text name);

#endif
