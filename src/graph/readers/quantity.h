/* The cell of a table that should hold a number, as people and programs fill it in: with a currency
 * sign or a unit, as a hexadecimal float or a NumPy scalar, or with a word for no number. */
#ifndef TS_GRAPH_READERS_QUANTITY_H
#define TS_GRAPH_READERS_QUANTITY_H

#include "graph/readers/number_marks.h"

/* What one column has shown of its unit. Starts zeroed. */
typedef struct ts_unit {
    ts_shown name; /* such as "$" or "km"; empty until a cell has one */
    bool currency;
    bool bare; /* a number other than 0 came without one */
} ts_unit;

/* Gives NAN for a blank cell, such as "", "-" or "NA", and INFINITY for "inf" and its like. Refuses
 * a unit that is not the column's; only a currency sign may be left off some cells. `what` names
 * the cell in messages. Call ts_marks_confirm after the file's last cell. */
ts_code ts_read_quantity(ts_number_marks *marks, ts_unit *unit, const ts_input *input, ts_text cell,
                         const char *what, double *value);

/* Whether that would give a finite number, in a column of its own. */
bool ts_is_quantity(ts_text cell);
/* Whether it would give NAN or INFINITY. */
bool ts_is_no_quantity(ts_text cell);
/* "Total", "Grand total:", "Summe" and the like. */
bool ts_is_total_label(ts_text cell);

#endif
