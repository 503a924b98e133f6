/* The columns or attributes of edges that were given no role. Their names and values tell whether
 * the user meant one of them to count, and then every answer says so. */
#ifndef TS_GRAPH_READERS_SPARES_H
#define TS_GRAPH_READERS_SPARES_H

#include "graph/builder.h"
#include "graph/readers/columns.h"
#include "graph/readers/hints.h"

typedef struct ts_spare {
    ts_shown name;
    uint32_t column; /* for the reader's own use */
    ts_hint hint;
    bool filled;  /* some cell is not blank */
    bool differs; /* some cell has a number that is not its edge's cost */
    bool settled; /* further cells can tell nothing */
} ts_spare;

/* Starts zeroed. Free `list`. */
typedef struct ts_spares {
    ts_list list;    /* ts_spare */
    size_t settled;  /* how many are */
    bool costs_vary; /* some open edge does not cost 1 */
} ts_spares;

/* Passes over a name that can raise no doubt, or that was added before. */
ts_code ts_spares_add(ts_spares *spares, const ts_builder *builder, ts_text name, uint32_t column);
/* NULL if the name was passed over. */
ts_spare *ts_spares_find(const ts_spares *spares, ts_text name);
/* Shows `spare` its cell on an edge that costs `cost`, which may be NAN if it is not known. */
void ts_spares_see(ts_spares *spares, ts_spare *spare, ts_text cell, double cost);

static inline void ts_spares_see_cost(ts_spares *spares, double cost) {
    spares->costs_vary = spares->costs_vary || (cost != 1 && isfinite(cost));
}

/* What was read, for the report. */
typedef struct ts_reading {
    const ts_columns *columns;
    ts_shown names[TS_ROLES]; /* empty for a role that has no column */
    ts_shown cost_unit;       /* as the cells have it; else it is sought in the name */
    bool directions_known;    /* the file says which way every edge runs */
    struct ts_screen {
        bool numbers, text; /* by the first cell that is not blank */
        bool negatives;
    } screens[TS_ROLES];
} ts_reading;

/* For limits and amounts that only their name picked out, since such a column may mean something
 * else. Empties `cell` if the column begins with text, or if it has a limit below 0, and warns of
 * either once. `is_number` is the format's own test. */
ts_code ts_screen_cell(ts_reading *reading, ts_builder *builder, ts_role role,
                       bool (*is_number)(ts_text), ts_text *cell);

/* After the last edge: records the columns and the unit as facts, and warns of the spares. */
ts_code ts_spares_report(const ts_spares *spares, ts_builder *builder, const ts_reading *reading);

#endif
