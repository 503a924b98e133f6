#include "graph/readers/lane_header.h"

#include "graph/readers/hints.h"
#include "graph/readers/quantity.h"
#include "graph/readers/readers.h"
#include "graph/tuning.h"

bool ts_has_known_names(ts_text text, unsigned lines, bool below_title) {
    const ts_columns usual = {0};
    while (lines--) {
        unsigned source = 0, target = 0, cost = 0, letters = 0, numbers = 0;
        for (ts_text line = ts_peek_content(&text, "#%"); line.length;) {
            ts_text name = ts_next_part(&line, ",;\t| ");
            source += ts_columns_fit(&usual, TS_SOURCE, name);
            target += ts_columns_fit(&usual, TS_TARGET, name);
            cost += ts_columns_fit(&usual, TS_COST, name);
            numbers += name.length && ts_is_digit(name.bytes[0]);
            letters += name.length == 1; /* "u v" and "v w" are likelier edges than names */
        }
        if (source && target && (cost || (below_title ? !numbers : !letters)))
            return true;
    }
    return false;
}

bool ts_lane_column_used(const ts_table *table, uint32_t column) {
    for (ts_role role = TS_SOURCE; role <= TS_EDGE_ID; role++)
        if (table->column[role] == column)
            return true;
    return false;
}

static bool is_open(const ts_table *table, ts_role role) {
    return table->column[role] == TS_NONE && !table->columns.chosen[role].bytes;
}

static ts_hint hint_at(const ts_table *table, uint32_t column) {
    return ts_hint_of(ts_text_of(ts_show_name(ts_table_field(table, column)).text));
}

/* The last column with the hint, and the one before it. Only known names count if `fit` is set. */
static void find_hinted(const ts_table *table, ts_hint hint, unsigned fit, uint32_t *found,
                        uint32_t *rival) {
    *found = *rival = TS_NONE;
    for (uint32_t column = 0; column < table->ends.count; column++) {
        bool eligible =
            fit ? ts_columns_fit(&table->columns, TS_COST, ts_table_field(table, column)) == fit
                : !ts_lane_column_used(table, column);
        if (eligible && hint_at(table, column) == hint) {
            *rival = *found;
            *found = column;
        }
    }
}

/* Money goes before a distance or a time. */
static void complete_cost(ts_table *table, uint32_t *rival) {
    uint32_t found, second;
    if (is_open(table, TS_COST)) {
        find_hinted(table, TS_HINT_MONEY, 0, &found, rival);
        if (found == TS_NONE)
            find_hinted(table, TS_HINT_MEASURE, 0, &found, rival);
        table->column[TS_COST] = found;
    } else if (*rival != TS_NONE && !table->columns.chosen[TS_COST].bytes) {
        unsigned fit = ts_columns_fit(&table->columns, TS_COST, ts_table_value(table, TS_COST));
        find_hinted(table, TS_HINT_MONEY, fit, &found, &second);
        if (found != TS_NONE) {
            table->column[TS_COST] = found;
            *rival = second;
        }
    }
}

/* As in from_warehouse and to_region. */
static void find_end(ts_table *table, ts_role role, uint32_t *rival) {
    unsigned best_fit = 0;
    uint32_t best = TS_NONE;
    for (uint32_t column = 0; is_open(table, role) && column < table->ends.count; column++) {
        unsigned fit = ts_end_fit(ts_table_field(table, column), role == TS_SOURCE);
        if (fit && fit >= best_fit && !ts_lane_column_used(table, column)) {
            *rival = fit == best_fit ? best : TS_NONE;
            best = column;
            best_fit = fit;
        }
    }
    if (best != TS_NONE)
        table->column[role] = best;
}

/* As in plant and market, or i and j: exactly two such columns, with goods going down the chain. */
static bool find_places(const ts_table *table, uint32_t ends[2]) {
    unsigned echelons[2], count = 0;
    for (uint32_t column = 0; column < table->ends.count; column++) {
        ts_text name = ts_table_field(table, column);
        unsigned echelon = ts_text_is(name, "i")   ? 1
                           : ts_text_is(name, "j") ? 2
                                                   : ts_echelon_of(name);
        if (!echelon)
            continue;
        if (count == 2)
            return false;
        ends[count] = column;
        echelons[count++] = echelon;
    }
    if (count == 2 && echelons[0] > echelons[1]) {
        uint32_t first = ends[0];
        ends[0] = ends[1];
        ends[1] = first;
    }
    return count == 2;
}

static bool could_be_header(const ts_table *table) {
    if (table->delimiter == ' ' || table->ends.count < 3)
        return false;
    for (uint32_t column = 0; column < table->ends.count; column++)
        if (ts_is_quantity(ts_table_field(table, column)))
            return false;
    return true;
}

/* Two columns of any name, and then the cost with at most its limits, can only be the ends. */
static bool begins_with_ends(const ts_table *table) {
    const uint32_t *column = table->column;
    if (column[TS_COST] != 2 || (!is_open(table, TS_SOURCE) && column[TS_SOURCE] != 0) ||
        (!is_open(table, TS_TARGET) && column[TS_TARGET] != 1) ||
        (!ts_columns_fit(&table->columns, TS_COST, ts_table_value(table, TS_COST)) &&
         hint_at(table, 2) != TS_HINT_MONEY))
        return false;
    for (uint32_t end = 0; end < 2; end++)
        if (!ts_table_field(table, end).length || hint_at(table, end) > TS_HINT_LABEL ||
            (ts_lane_column_used(table, end) && column[TS_SOURCE + end] != end))
            return false;
    for (uint32_t other = 3; other < table->ends.count; other++)
        if (ts_table_field(table, other).length && !ts_lane_column_used(table, other))
            return false;
    return true;
}

static void complete_ends(ts_table *table, uint32_t rivals[TS_ROLES]) {
    uint32_t *column = table->column, ends[2];
    /* A title must not pass for a header on such weak signs. */
    if ((column[TS_COST] == TS_NONE && column[TS_CAPACITY] == TS_NONE) ||
        ts_has_known_names(ts_input_peek(table->input), TS_MOST_TITLE_LINES, true))
        return;
    find_end(table, TS_SOURCE, &rivals[TS_SOURCE]);
    find_end(table, TS_TARGET, &rivals[TS_TARGET]);
    if ((is_open(table, TS_SOURCE) || is_open(table, TS_TARGET)) && find_places(table, ends) &&
        (is_open(table, TS_SOURCE) || column[TS_SOURCE] == ends[0]) &&
        (is_open(table, TS_TARGET) || column[TS_TARGET] == ends[1])) {
        column[TS_SOURCE] = ends[0];
        column[TS_TARGET] = ends[1];
    }
    table->ends_guessed =
        (is_open(table, TS_SOURCE) || is_open(table, TS_TARGET)) && begins_with_ends(table);
    if (table->ends_guessed) {
        column[TS_SOURCE] = 0;
        column[TS_TARGET] = 1;
    }
    table->headless = false;
}

/* A column whose known name suits a limit or the direction gives way to any other use, and two such
 * columns are left to a warning. */
static void drop_doubtful(ts_table *table, ts_role role, uint32_t *rival) {
    uint32_t column = table->column[role];
    if (column == TS_NONE || table->columns.chosen[role].bytes)
        return;
    table->column[role] = TS_NONE;
    if (*rival == TS_NONE && !ts_lane_column_used(table, column))
        table->column[role] = column;
    *rival = TS_NONE;
}

void ts_complete_lane_header(ts_table *table, uint32_t rivals[TS_ROLES]) {
    table->ends_guessed = false;
    for (ts_role role = TS_CAPACITY; role <= TS_DIRECTION; role++)
        drop_doubtful(table, role, &rivals[role]);
    bool lacks_end = is_open(table, TS_SOURCE) || is_open(table, TS_TARGET);
    if (table->ends.count > TS_MOST_GUESSED_COLUMNS || (lacks_end && !could_be_header(table)))
        return;
    complete_cost(table, &rivals[TS_COST]);
    if (lacks_end)
        complete_ends(table, rivals);
}
