/* Where a sheet's table begins: below any titles, with or without a header, downwards or across. */
#include "graph/readers/sheet/reading.h"

#include "graph/tuning.h"

/* How many cells of a row are of each kind. */
typedef struct census {
    size_t filled, numbers;
    size_t years; /* among the numbers */
    size_t nodes; /* ids of the graph that are no numbers */
    size_t names; /* usual or chosen names of columns */
    size_t hints; /* names with a usual word */
} census;

static bool is_chosen_name(const ts_sheet_reading *reading, ts_text cell) {
    for (ts_sheet_role role = 0; role < TS_SHEET_ROLES; role++)
        if (ts_sheet_chose(reading, role, cell))
            return true;
    return false;
}

static census count_row(const ts_sheet_reading *reading, size_t row) {
    census found = {0};
    size_t width = ts_cells_in_row(reading->cells, row);
    for (size_t column = 0; column < width && column < TS_SHEET_MOST_COLUMNS; column++) {
        ts_text cell = ts_cell_at(reading->cells, row, column);
        found.filled += cell.length > 0;
        if (ts_looks_numeric(cell)) {
            found.numbers++;
            found.years += cell.length == 4 && ts_text_starts(cell, "20");
            continue;
        }
        ts_sheet_fit fit = ts_sheet_meaning_of(cell).fit;
        found.nodes += ts_sheet_is_node(reading, cell);
        found.names += fit >= TS_FIT_USUAL || is_chosen_name(reading, cell);
        found.hints += fit != TS_FIT_NONE;
    }
    return found;
}

/* Places across the top, with their amounts below, are read as if they ran downwards. */
static void turn_if_across(ts_sheet_reading *reading) {
    ts_cells *cells = reading->cells;
    for (size_t below = 0; below < TS_SHEET_MOST_ROWS_ACROSS && below < cells->height; below++) {
        size_t row = cells->height - 1 - below;
        census found = count_row(reading, row);
        if (!found.nodes)
            continue;
        if (below && found.nodes >= 2 && !found.numbers)
            ts_cells_turn(cells, row);
        return;
    }
}

static void begin_below(ts_sheet_reading *reading, size_t header) {
    reading->has_header = true;
    reading->first_row = header + 1;
}

/* A row with two known names, unless it or a row above is surely data. */
static ts_code find_by_names(ts_sheet_reading *reading, size_t rows) {
    for (size_t row = 0; row < rows && !reading->has_header; row++) {
        TS_TRY(ts_sheet_poll(reading, row));
        census found = count_row(reading, row);
        if (found.numbers && (found.nodes || (found.numbers == found.filled && found.filled > 1)))
            break;
        if (!found.numbers && found.names && found.names + found.hints > 2)
            begin_below(reading, row);
    }
    return TS_OK;
}

/* The data begins with the first row that has a place and a number, and the header is the fullest
 * row above it. A header may have years after the name of its places. */
static ts_code find_by_content(ts_sheet_reading *reading, size_t rows) {
    size_t fullest = 1;
    for (size_t row = 0; row < rows; row++) {
        TS_TRY(ts_sheet_poll(reading, row));
        census found = count_row(reading, row);
        ts_text first = ts_cell_at(reading->cells, row, 0);
        bool wide = ts_cells_in_row(reading->cells, row) > 1;
        bool names_places = ts_sheet_meaning_of(first).fit >= TS_FIT_USUAL ||
                            (!ts_looks_numeric(first) && is_chosen_name(reading, first));
        bool heads =
            names_places && !reading->has_header && !found.nodes && found.years == found.numbers;
        if (!heads && (found.nodes || (found.numbers && found.filled > 1))) {
            reading->first_row = reading->has_header ? reading->first_row : row;
            break;
        }
        if (found.filled >= fullest && (wide || reading->cells->width == 1)) {
            fullest = found.filled;
            begin_below(reading, row);
        }
    }
    return TS_OK;
}

ts_code ts_sheet_find_header(ts_sheet_reading *reading) {
    const ts_cells *cells = reading->cells;
    turn_if_across(reading);
    if (cells->width > TS_SHEET_MOST_COLUMNS)
        return TS_BAD_FILE(reading->input, "the sheet has more than %d columns",
                           TS_SHEET_MOST_COLUMNS);
    size_t rows = cells->height < TS_MOST_TITLE_LINES ? cells->height : TS_MOST_TITLE_LINES;
    TS_TRY(find_by_names(reading, rows));
    if (!reading->has_header)
        TS_TRY(find_by_content(reading, rows));
    if (reading->first_row == cells->height)
        return TS_BAD_FILE(reading->input, "found no row with a place and an amount");
    return TS_OK;
}
