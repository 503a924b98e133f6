#include "graph/readers/matrix/layout.h"

#include "graph/readers/matrix/roles.h"
#include "graph/readers/quantity.h"
#include "graph/tuning.h"
#include <math.h>

typedef struct census {
    size_t numbers, texts, letters; /* a letter is a text too */
    size_t first;                   /* the first cell that is not empty */
} census;

static bool is_small_letter(char c) {
    return c >= 'a' && c <= 'z';
}

/* "4 Quay Road" could pass for a number with its unit. */
static bool has_proper_name(ts_text cell) {
    for (size_t i = 0; i + 3 < cell.length; i++)
        if (cell.bytes[i] == ' ' && cell.bytes[i + 1] != ts_lower(cell.bytes[i + 1]) &&
            is_small_letter(cell.bytes[i + 2]) && is_small_letter(cell.bytes[i + 3]))
            return true;
    return false;
}

/* X and M may mean no lane, but here they count as names. */
static void count_cell(census *found, ts_text cell, size_t at) {
    if (!cell.length)
        return;
    bool letter = cell.length == 1 && is_small_letter(ts_lower(cell.bytes[0]));
    if (ts_is_quantity(cell) && !has_proper_name(cell))
        found->numbers++;
    else if (letter || !ts_matrix_is_blank(cell))
        found->texts++;
    found->letters += letter;
    found->first = found->first == TS_NONE ? at : found->first;
}

static census of_row(const ts_cells *cells, size_t row) {
    census found = {.first = TS_NONE};
    for (size_t at = 0; row < cells->height && at < ts_cells_in_row(cells, row); at++)
        count_cell(&found, ts_cell_at(cells, row, at), at);
    return found;
}

static size_t sample_end(const ts_cells *cells, size_t top) {
    return cells->height - top < TS_MATRIX_SAMPLE ? cells->height : top + TS_MATRIX_SAMPLE;
}

static census of_column(const ts_cells *cells, size_t column, size_t top) {
    census found = {.first = TS_NONE};
    for (size_t at = top; at < sample_end(cells, top); at++)
        count_cell(&found, ts_cell_at(cells, at, column), at);
    return found;
}

/* A title may have a number too, such as its year. Then a header follows it. */
static bool is_title(const ts_cells *cells, size_t row) {
    census own = of_row(cells, row), next = of_row(cells, row + 1);
    if (row + 2 >= cells->height || ts_cells_in_row(cells, row) > ts_cells_in_row(cells, row + 1))
        return false;
    size_t filled = own.texts + own.numbers;
    if (!next.numbers)
        return next.texts >= 2 &&
               (next.first > own.first || filled < next.texts || next.letters + 1 < next.texts);
    return own.texts && filled < next.numbers && own.first < next.first;
}

static size_t first_row_of_numbers(const ts_cells *cells) {
    for (size_t row = 0; row < cells->height && row <= TS_MOST_TITLE_LINES; row++)
        if (of_row(cells, row).numbers && !is_title(cells, row))
            return row;
    return TS_NONE;
}

static size_t width_from(const ts_cells *cells, size_t row) {
    size_t width = 0;
    for (; row < cells->height; row++)
        width = ts_cells_in_row(cells, row) > width ? ts_cells_in_row(cells, row) : width;
    return width;
}

/* Takes `header` as the header, which may be TS_NONE, and the costs as beginning after the columns
 * of text at the left. Of those, the first that is filled names the rows, or else the last. */
static void frame(ts_matrix *matrix, size_t header, size_t top) {
    const ts_cells *cells = &matrix->cells;
    size_t left = 0, right = width_from(cells, header == TS_NONE ? top : header);
    size_t labels = TS_NONE, rows = sample_end(cells, top) - top;
    bool filled = false;
    matrix->text_columns = 0;
    for (size_t column = 0; column + 1 < right && column < TS_MATRIX_SAMPLE; column++) {
        census found = of_column(cells, column, top);
        bool empty = found.first == TS_NONE, named = labels != TS_NONE;
        bool headed = ts_cell_at(cells, header, column).length;
        if (found.texts > found.numbers && !(filled && found.texts == found.letters && headed)) {
            matrix->text_columns += found.texts > 1 && 2 * found.texts > rows;
            labels = filled ? labels : column;
            filled = filled || found.texts == rows;
            left = column + 1;
        } else if (empty && !(named && headed)) {
            left += left == column;
        } else if (named || headed || header == TS_NONE) {
            break;
        }
    }
    matrix->axes[TS_ROWS] = (ts_axis){.first = top, .count = cells->height - top, .labels = labels};
    matrix->axes[TS_COLUMNS] = (ts_axis){.first = left, .count = right - left, .labels = header};
}

static bool is_square(const ts_matrix *matrix) {
    size_t rows = matrix->axes[TS_ROWS].count, columns = matrix->axes[TS_COLUMNS].count;
    return rows == columns || (matrix->cut_short && rows < columns);
}

/* Whether the rows from `top` on need no header to be the distances between some places. */
static bool stands_alone(ts_matrix *matrix, size_t top) {
    frame(matrix, TS_NONE, top);
    return is_square(matrix) && ts_matrix_is_hollow(matrix);
}

static void take_first_column_as_labels(ts_matrix *matrix) {
    ts_axis *columns = &matrix->axes[TS_COLUMNS];
    matrix->axes[TS_ROWS].labels = columns->first++;
    columns->count--;
}

/* Whole numbers from `column` on that rise, as places are numbered; by 1 each, if `stepwise`. */
static bool counts_up(const ts_cells *cells, size_t row, size_t column, bool stepwise) {
    double last = NAN;
    for (size_t at = column; at < ts_cells_in_row(cells, row); at++) {
        double number = ts_matrix_glance(ts_cell_at(cells, row, at));
        if (number != floor(number) || number <= last || (stepwise && number > last + 1))
            return false;
        last = number;
    }
    return ts_cells_in_row(cells, row) >= column + 2;
}

/* Whether the first row with numbers is a header, and none stands above it. */
static bool has_numbers_as_header(ts_matrix *matrix, size_t row) {
    const ts_cells *cells = &matrix->cells;
    census own = of_row(cells, row), next = of_row(cells, row + 1);
    if (row + 1 == cells->height)
        return false;
    ts_text last = ts_cell_at(cells, row, ts_cells_in_row(cells, row) - 1);
    if (ts_slice_role_named(last) != TS_SLICE_PLACE || own.texts > next.texts + 1)
        return true;
    /* An empty corner may also begin an empty diagonal. */
    if (stands_alone(matrix, row)) {
        bool named_alike = ts_text_equal(ts_matrix_cell(matrix, TS_ROWS, 0, 1),
                                         ts_matrix_cell(matrix, TS_ROWS, 1, 0));
        return own.first > next.first && named_alike &&
               (ts_matrix_cell(matrix, TS_ROWS, 1, 1).length ||
                counts_up(cells, row, own.first, true));
    }
    if (own.first > next.first)
        return true;
    frame(matrix, row, row + 1);
    if (matrix->axes[TS_ROWS].labels == TS_NONE && own.texts)
        take_first_column_as_labels(matrix);
    if (ts_matrix_is_mirrored(matrix) || (!own.texts && ts_matrix_is_hollow(matrix)))
        return true;
    matrix->header_guessed =
        counts_up(cells, row, own.first + (own.texts > 0), !own.texts) &&
        (own.texts || ts_matrix_glance(ts_cell_at(cells, row, own.first)) == 0);
    return matrix->header_guessed;
}

/* Whether a row names no column: it is a place without lanes, or gives the columns' unit. The
 * rows' own labels begin in column `first`. */
static bool names_no_column(const ts_cells *cells, size_t row, size_t first) {
    ts_text one = ts_cell_at(cells, row, first + 1), other = ts_cell_at(cells, row, first + 2);
    bool labelled = ts_cell_at(cells, row, first).length;
    bool blank = labelled ? ts_matrix_is_blank(one) && ts_matrix_is_blank(other)
                          : ts_is_no_quantity(one) && ts_is_no_quantity(other);
    return !of_row(cells, row).numbers && (blank || ts_text_equal(one, other));
}

/* The header of text above the first `row` with numbers, or TS_NONE. It names nearly every column,
 * as a title does not. */
static size_t find_text_header(ts_matrix *matrix, size_t row) {
    const ts_cells *cells = &matrix->cells;
    census own = of_row(cells, row);
    size_t header = row, filled = own.numbers + own.texts;
    if (row == 0)
        return TS_NONE;
    for (header--; header > 0 && own.texts && names_no_column(cells, header, own.first);)
        header--;
    census above = of_row(cells, header);
    if (above.first < own.first && own.first > of_row(cells, row + 1).first && !own.texts)
        return TS_NONE;
    if (ts_cells_in_row(cells, header) + (own.texts > 0) < ts_cells_in_row(cells, row) &&
        stands_alone(matrix, row))
        return TS_NONE;
    bool names_all = above.texts >= 2 ? above.texts + above.numbers + 3 > filled
                                      : above.texts == 1 && above.first > own.first && filled <= 3;
    return names_all ? header : TS_NONE;
}

/* R leaves out the cell above the labels. So does a space as the delimiter. */
static bool lacks_corner(const ts_matrix *matrix) {
    const ts_cells *cells = &matrix->cells;
    size_t header = matrix->axes[TS_COLUMNS].labels, top = matrix->axes[TS_ROWS].first, wider = 0;
    size_t end = sample_end(cells, top), width = ts_cells_in_row(cells, header);
    if (!ts_cell_at(cells, header, 0).length ||
        width + 1 != matrix->axes[TS_COLUMNS].first + matrix->axes[TS_COLUMNS].count)
        return false;
    for (size_t row = top; row < end; row++)
        wider += ts_cells_in_row(cells, row) > width;
    /* Else the last column is a tableau's supply, without a heading. */
    bool demand_fits = ts_slice_role_named(ts_cell_at(cells, end - 1, 0)) == TS_SLICE_DEMAND &&
                       ts_slice_role_named(ts_cell_at(cells, header, width - 1)) == TS_SLICE_PLACE;
    bool upper_heading = header > 0 && ts_cell_at(cells, header - 1, width).length;
    return !demand_fits && !upper_heading &&
           (2 * wider > end - top ||
            ts_text_equal(ts_cell_at(cells, header, 0), ts_cell_at(cells, top, 0)));
}

/* Under a header, a first column of numbers names the rows, unless it is part of a square or a
 * tableau that has no names for them. */
static bool has_numbers_as_labels(const ts_matrix *matrix) {
    const ts_axis *rows = &matrix->axes[TS_ROWS], *columns = &matrix->axes[TS_COLUMNS];
    if (columns->count < 2)
        return false;
    if (!ts_cell_at(&matrix->cells, columns->labels, columns->first).length ||
        ts_matrix_is_text(ts_matrix_cell(matrix, TS_ROWS, rows->count - 1, 0)))
        return true;
    return !(is_square(matrix) &&
             (ts_matrix_is_hollow(matrix) || ts_matrix_is_symmetric(matrix))) &&
           !ts_is_quantity(ts_matrix_label(matrix, TS_COLUMNS, 0)) &&
           ts_slice_role_named(ts_matrix_label(matrix, TS_COLUMNS, columns->count - 1)) !=
               TS_SLICE_SUPPLY;
}

ts_code ts_matrix_lay_out(ts_matrix *matrix) {
    size_t row = first_row_of_numbers(&matrix->cells);
    if (row == TS_NONE)
        return TS_ERR_FORMAT;
    size_t header = find_text_header(matrix, row);
    if (header == TS_NONE && has_numbers_as_header(matrix, row))
        header = row;
    frame(matrix, header, header == TS_NONE ? row : header + 1);
    if (header != TS_NONE) {
        matrix->shift = lacks_corner(matrix);
        if (matrix->axes[TS_ROWS].labels == TS_NONE &&
            (matrix->shift || has_numbers_as_labels(matrix)))
            take_first_column_as_labels(matrix);
        matrix->shift = matrix->shift && matrix->axes[TS_COLUMNS].first > 0;
    }
    return ts_matrix_find_roles(matrix);
}
