/* Tells a matrix from a table of lanes. Where both readings are possible, it is lanes. */
#include "graph/readers/columns.h"
#include "graph/readers/matrix/layout.h"
#include "graph/readers/matrix/roles.h"
#include "graph/readers/quantity.h"
#include "graph/readers/readers.h"
#include "graph/tuning.h"

/* A list of edges has at most so many fields, unless --columns names them. */
#define EDGE_FIELDS 3

static bool suits(ts_role role, ts_text name) {
    const ts_columns usual = {0};
    return ts_columns_fit(&usual, role, name) > 0;
}

/* "km" or "lat" is no place. A letter may be one. */
static bool names_a_field(const ts_matrix *matrix) {
    for (size_t column = 0; column < matrix->axes[TS_COLUMNS].count; column++) {
        ts_text name = ts_matrix_label(matrix, TS_COLUMNS, column);
        if (matrix->axes[TS_COLUMNS].roles[column] == TS_SLICE_PLACE && name.length > 1 &&
            (suits(TS_COST, name) || suits(TS_LON, name) || suits(TS_LAT, name)))
            return true;
    }
    return false;
}

/* One slip among the costs is for the reader to name. */
static bool holds_numbers(const ts_matrix *matrix) {
    const ts_axis *rows = &matrix->axes[TS_ROWS], *columns = &matrix->axes[TS_COLUMNS];
    size_t texts = 0, others = 0;
    for (size_t row = 0; row < rows->count && row < TS_MATRIX_SAMPLE; row++)
        for (size_t column = 0; column < columns->count && column < TS_MATRIX_SAMPLE; column++)
            if (rows->roles[row] == TS_SLICE_PLACE && columns->roles[column] == TS_SLICE_PLACE)
                ++*(ts_matrix_is_text(ts_matrix_cell(matrix, TS_ROWS, row, column)) ? &texts
                                                                                    : &others);
    return others && (texts <= 1 || texts * columns->places < others);
}

/* Its first column of costs may be the lanes' targets: it has names, or marks and no number. */
static bool begins_with_names(const ts_matrix *matrix) {
    size_t numbers = 0, marks = 0, names = 0;
    for (size_t row = 0; row < matrix->axes[TS_ROWS].count && row < TS_MATRIX_SAMPLE; row++) {
        ts_text cell = ts_matrix_cell(matrix, TS_ROWS, row, 0);
        numbers += ts_is_quantity(cell);
        marks += !ts_is_no_quantity(cell);
        names += ts_matrix_is_text(cell);
    }
    bool has_corner = ts_cell_at(&matrix->cells, matrix->axes[TS_COLUMNS].labels, 0).length;
    return names > 1 || (marks && !numbers && has_corner);
}

static ts_text without_number(ts_text label) {
    while (label.length && ts_is_digit(label.bytes[label.length - 1]))
        label.length--;
    return label;
}

/* "Shop 1", "Shop 2", "Shop 3": more of a kind than a lane has ends. */
static bool has_serial_columns(const ts_matrix *matrix) {
    const ts_axis *columns = &matrix->axes[TS_COLUMNS];
    ts_text stem = without_number(ts_matrix_label(matrix, TS_COLUMNS, 0));
    for (size_t column = 0; column < columns->count; column++)
        if (columns->roles[column] == TS_SLICE_PLACE &&
            !ts_text_equal(stem, without_number(ts_matrix_label(matrix, TS_COLUMNS, column))))
            return false;
    return stem.length && columns->places > 2;
}

/* A table of lanes names a place in many rows, and may number them. */
static bool has_distinct_names(const ts_matrix *matrix) {
    size_t count = matrix->axes[TS_ROWS].count, numbers = 0;
    for (size_t row = 0; row < count && row < TS_MATRIX_SAMPLE; row++) {
        ts_text label = ts_matrix_label(matrix, TS_ROWS, row);
        double number;
        numbers += ts_parse_real(label, &number);
        for (size_t before = 0; label.length && before < row; before++)
            if (ts_text_equal(label, ts_matrix_label(matrix, TS_ROWS, before)))
                return false;
    }
    return !numbers || has_serial_columns(matrix);
}

/* A table of lanes may have a column of capacities and a row of totals, but no row of demand. */
static bool names_amounts_in_a_row(const ts_matrix *matrix) {
    const ts_axis *rows = &matrix->axes[TS_ROWS];
    size_t row = rows->demand != TS_NONE ? rows->demand : rows->supply;
    ts_slice_role role = ts_slice_role_named(ts_matrix_label(matrix, TS_ROWS, row));
    return role == TS_SLICE_DEMAND || role == TS_SLICE_SUPPLY;
}

static bool is_square(const ts_matrix *matrix) {
    size_t rows = matrix->axes[TS_ROWS].places, columns = matrix->axes[TS_COLUMNS].places;
    return (rows == columns || (matrix->cut_short && rows < columns)) &&
           (ts_matrix_is_hollow(matrix) || ts_matrix_is_symmetric(matrix));
}

static bool is_plausible(const ts_matrix *matrix, bool lanes, bool edge_list) {
    const ts_axis *rows = &matrix->axes[TS_ROWS], *columns = &matrix->axes[TS_COLUMNS];
    bool headed = columns->labels != TS_NONE;
    if (!holds_numbers(matrix))
        return false;
    bool wordy = headed && !ts_is_quantity(ts_matrix_label(matrix, TS_COLUMNS, 0));
    ts_text corner = ts_cell_at(&matrix->cells, columns->labels, 0);
    bool comment = ts_text_starts(corner, "#") || ts_text_starts(corner, "%");
    if (edge_list && (comment || (matrix->cells.width <= EDGE_FIELDS && !wordy)))
        return false;
    if (ts_matrix_is_mirrored(matrix) && (!lanes || ts_matrix_is_hollow(matrix)))
        return true;
    if (names_a_field(matrix))
        return false;
    bool tableau = ts_axis_has_amounts(rows) && ts_axis_has_amounts(columns);
    bool two_ends = matrix->text_columns > 1 || begins_with_names(matrix);
    if (tableau && names_amounts_in_a_row(matrix) && !(lanes && two_ends))
        return true;
    if (lanes || two_ends || columns->places < 2)
        return false;
    if (tableau)
        return headed || matrix->cells.width > EDGE_FIELDS;
    if (!headed || rows->labels == TS_NONE)
        return is_square(matrix);
    bool cornerless =
        matrix->shift || !ts_cell_at(&matrix->cells, columns->labels, rows->labels).length;
    return cornerless ||
           (has_distinct_names(matrix) && (!matrix->header_guessed || columns->places > 2));
}

ts_code ts_recognise_matrix(const ts_input *input, bool edge_list, bool *found) {
    ts_input start = ts_input_named("", NULL);
    ts_matrix matrix = {.cut_short = !input->ended};
    start.content = ts_input_peek(input);
    while (matrix.cut_short && start.content.length &&
           !strchr("\r\n", start.content.bytes[start.content.length - 1]))
        start.content.length--;
    ts_code code = ts_input_start(&start, NULL);
    code = code == TS_OK ? ts_cells_read(&matrix.cells, &start) : code;
    /* The rows before a fault are enough to go by. */
    code = code == TS_ERR_MEMORY ? code : ts_matrix_lay_out(&matrix);
    *found =
        code == TS_OK && is_plausible(&matrix, ts_has_lane_header(ts_input_peek(input)), edge_list);
    ts_matrix_free(&matrix);
    ts_input_close(&start);
    return code == TS_ERR_MEMORY ? TS_NO_MEMORY(input) : TS_OK;
}
