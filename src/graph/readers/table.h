/* Delimited text as people save it: finds the delimiter and the header, and yields the rows. */
#ifndef TS_GRAPH_READERS_TABLE_H
#define TS_GRAPH_READERS_TABLE_H

#include "graph/readers/columns.h"
#include "graph/readers/number_marks.h"

typedef struct ts_table ts_table;

/* A table has the roles from `first` to `last`. A header is known by the first `required`. */
typedef struct ts_table_kind {
    ts_role first, last;
    unsigned required;
    const char *expected; /* the columns, for a message */
    /* NULL, or called on each row that is tried as the header, to change what the known names gave.
     * A role with a column in `rivals` is refused as ambiguous. */
    void (*complete)(ts_table *table, uint32_t rivals[TS_ROLES]);
} ts_table_kind;

struct ts_table {
    ts_input *input;
    ts_columns columns;
    uint32_t column[TS_ROLES]; /* TS_NONE if the role has none */
    char delimiter;
    size_t width;
    bool header_guessed; /* no name showed that the first row is a header */
    bool ends_guessed;   /* by their position, since their names say nothing */
    bool headless;       /* the first row is data */
    bool row_pending;    /* and has been read */
    uint64_t skipped;    /* lines with text above the header */
    ts_list heading;     /* the lines being tried as the header */
    ts_list text;        /* the current row's fields, without their quotes */
    ts_list ends;        /* size_t: where each field ends in `text` */
    ts_number_marks marks;
};

/* Reads up to the header, which is then the current row. Close the table in any case. */
ts_code ts_table_open(ts_table *table, ts_input *input, const ts_table_kind *kind,
                      const char *columns);
/* A table with no header and no roles, whose rows may have any width. It shares the input's budget.
 */
ts_table ts_table_of_rows(ts_input *input, char delimiter);
void ts_table_close(ts_table *table);

/* Moves to the next row that is not blank. False at the end: then test the input's `code`. */
bool ts_table_next(ts_table *table);
/* Empty beyond the row's end, and for TS_NONE. */
ts_text ts_table_field(const ts_table *table, size_t column);

static inline ts_text ts_table_value(const ts_table *table, ts_role role) {
    return ts_table_field(table, table->column[role]);
}

ts_code ts_table_number(ts_table *table, ts_role role, double *value);
/* After the last row: refuses a number whose meaning is in doubt. */
ts_code ts_table_confirm_numbers(ts_table *table);

#endif
