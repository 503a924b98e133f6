#include "graph/readers/matrix/matrix.h"

#include "graph/readers/quantity.h"
#include "graph/tuning.h"
#include <math.h>
#include <stdlib.h>

void ts_matrix_free(ts_matrix *matrix) {
    ts_cells_free(&matrix->cells);
    for (int axis = 0; axis < TS_AXES; axis++)
        free(matrix->axes[axis].roles);
}

/* A heading that spans two rows, as "Supply" often does, stands in the upper one. */
ts_text ts_matrix_label(const ts_matrix *matrix, int axis, size_t slice) {
    const ts_axis *own = &matrix->axes[axis];
    if (own->labels == TS_NONE)
        return ts_text_of("");
    size_t at = own->first + slice;
    ts_text label = axis == TS_ROWS ? ts_cell_at(&matrix->cells, at, own->labels)
                                    : ts_cell_at(&matrix->cells, own->labels, at - matrix->shift);
    if (axis == TS_COLUMNS && at == matrix->shift && ts_text_starts(label, "# "))
        return ts_text_after(label, 2); /* NumPy writes its header as a comment */
    if (label.length || own->labels == 0 || slice + 1 < own->count)
        return label;
    return axis == TS_ROWS ? ts_cell_at(&matrix->cells, at, own->labels - 1)
                           : ts_cell_at(&matrix->cells, own->labels - 1, at);
}

uint64_t ts_matrix_line(const ts_matrix *matrix, int axis, size_t slice) {
    size_t row = axis == TS_ROWS ? matrix->axes[axis].first + slice : matrix->axes[axis].labels;
    return ts_cells_line(&matrix->cells, row, 0);
}

/* Textbooks write M for a cost too high to pay. */
bool ts_matrix_is_blank(ts_text cell) {
    if (cell.length && ts_is_digit(cell.bytes[0]))
        return false;
    return ts_is_no_quantity(cell) || ts_text_among(cell, "m x \u00d7 / \\");
}

bool ts_matrix_is_text(ts_text cell) {
    return !ts_matrix_is_blank(cell) && !ts_is_quantity(cell);
}

double ts_matrix_glance(ts_text cell) {
    const ts_input silent = {0};
    double value;
    ts_code code =
        ts_read_quantity(&(ts_number_marks){0}, &(ts_unit){0}, &silent, cell, "", &value);
    return code == TS_OK && isfinite(value) ? value : NAN;
}

/* Of the square at the top left that is looked at. */
static size_t square_side(const ts_matrix *matrix) {
    size_t rows = matrix->axes[TS_ROWS].count, columns = matrix->axes[TS_COLUMNS].count;
    size_t side = rows < columns ? rows : columns;
    return side < TS_MATRIX_SAMPLE ? side : TS_MATRIX_SAMPLE;
}

bool ts_matrix_is_mirrored(const ts_matrix *matrix) {
    size_t same = 0, side = square_side(matrix);
    while (same < side && ts_matrix_label(matrix, TS_ROWS, same).length &&
           ts_text_equal(ts_matrix_label(matrix, TS_ROWS, same),
                         ts_matrix_label(matrix, TS_COLUMNS, same)))
        same++;
    return same >= 2 && same == side;
}

bool ts_matrix_is_hollow(const ts_matrix *matrix) {
    size_t side = square_side(matrix);
    for (size_t i = 0; i < side; i++) {
        ts_text cell = ts_matrix_cell(matrix, TS_ROWS, i, i);
        if (!ts_matrix_is_blank(cell) && ts_matrix_glance(cell) != 0)
            return false;
    }
    return side >= 2;
}

bool ts_matrix_is_symmetric(const ts_matrix *matrix) {
    size_t side = square_side(matrix);
    for (size_t i = 0; i < side; i++)
        for (size_t j = 0; j < i; j++)
            if (!ts_text_equal(ts_matrix_cell(matrix, TS_ROWS, i, j),
                               ts_matrix_cell(matrix, TS_COLUMNS, i, j)))
                return false;
    return side >= 3;
}
