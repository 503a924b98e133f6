/* A table of costs from rows to columns, or a transportation tableau, which adds their amounts. */
#include "graph/readers/matrix/layout.h"
#include "graph/readers/matrix/places.h"
#include "graph/readers/quantity.h"
#include "graph/readers/readers.h"
#include "graph/tuning.h"
#include <inttypes.h>

typedef struct reading {
    ts_builder *builder;
    ts_matrix matrix;
    ts_matrix_places places;
    ts_number_marks marks;
    ts_unit cost_unit, amount_unit;
    bool turned; /* the columns supply, so lanes run from them to the rows */
    bool zero_is_no_lane;
    /* Counts of the cells off the diagonal. */
    uint64_t blanks, zeros, minus_ones, negatives, forwards, backwards;
} reading;

static ts_matrix_kind kind_named(const char *format) {
    static const char *const names[] = {"", "matrix", "tableau", "bipartite", "adjacency"};
    for (ts_matrix_kind kind = TS_MATRIX_COSTS; format && kind <= TS_MATRIX_ADJACENCY; kind++)
        if (ts_text_is(ts_text_of(format), names[kind]))
            return kind;
    return TS_MATRIX_UNSAID;
}

/* NaN for a blank. */
static ts_code read_cell(reading *file, size_t row, size_t column, ts_unit *unit, const char *what,
                         double *value) {
    ts_text cell = ts_matrix_cell(&file->matrix, TS_ROWS, row, column);
    file->builder->input->line = ts_matrix_line(&file->matrix, TS_ROWS, row);
    *value = NAN;
    if (ts_matrix_is_blank(cell) && !ts_is_no_quantity(cell))
        return TS_OK;
    return ts_read_quantity(&file->marks, unit, file->builder->input, cell, what, value);
}

/* ---- Lanes ---- */

static ts_code read_lane(reading *file, size_t row, size_t column) {
    uint32_t from = file->places.nodes[TS_ROWS][row], to = file->places.nodes[TS_COLUMNS][column];
    double cost;
    TS_TRY(read_cell(file, row, column, &file->cost_unit, "cost", &cost));
    if (from == to)
        return TS_OK;
    file->blanks += isfinite(cost) ? 0U : 1U;
    file->zeros += cost == 0;
    if (!isfinite(cost) || (cost == 0 && file->zero_is_no_lane))
        return TS_OK;
    TS_TRY(ts_builder_check_cost(file->builder, ts_matrix_cell(&file->matrix, TS_ROWS, row, column),
                                 cost));
    file->minus_ones += cost == -1;
    file->negatives += cost < 0;
    ++*(from < to ? &file->forwards : &file->backwards);
    return ts_builder_edge(file->builder, file->turned ? ts_edge_between(to, from, cost, false)
                                                       : ts_edge_between(from, to, cost, false));
}

/* Many zeros between places, and no other mark for a missing lane, are that mark. */
static bool looks_like_adjacency(const reading *file) {
    const ts_matrix *matrix = &file->matrix;
    size_t zeros = 0, cells = 0;
    for (size_t row = 0; row < matrix->axes[TS_ROWS].count && row < TS_MATRIX_SAMPLE; row++) {
        for (size_t column = 0; column < matrix->axes[TS_COLUMNS].count; column++) {
            uint32_t from = file->places.nodes[TS_ROWS][row],
                     to = file->places.nodes[TS_COLUMNS][column];
            if (from == to || from == TS_NONE || to == TS_NONE)
                continue;
            ts_text cell = ts_matrix_cell(matrix, TS_ROWS, row, column);
            if (ts_matrix_is_blank(cell))
                return false;
            cells++;
            zeros += ts_matrix_glance(cell) == 0;
        }
    }
    return zeros * TS_MATRIX_CELLS_PER_ZERO >= cells;
}

static ts_code read_lanes(reading *file) {
    const ts_axis *rows = &file->matrix.axes[TS_ROWS], *columns = &file->matrix.axes[TS_COLUMNS];
    file->turned = !file->places.square && columns->supply == TS_NONE && rows->demand == TS_NONE &&
                   (columns->demand != TS_NONE || rows->supply != TS_NONE);
    file->zero_is_no_lane = file->matrix.kind == TS_MATRIX_ADJACENCY ||
                            (file->matrix.kind == TS_MATRIX_UNSAID && file->places.square &&
                             looks_like_adjacency(file));
    for (size_t row = 0; row < rows->count; row++) {
        if (rows->roles[row] != TS_SLICE_PLACE)
            continue;
        /* A row may end early, and only what it holds is visited. */
        size_t filled = ts_cells_in_row(&file->matrix.cells, rows->first + row), read = 0;
        for (size_t column = 0; columns->first + column < filled; column++) {
            if (columns->roles[column] == TS_SLICE_PLACE) {
                TS_TRY(read_lane(file, row, column));
                read++;
            }
        }
        bool ends_before_diagonal = file->places.square && read <= row;
        file->blanks += columns->places - read - (ends_before_diagonal && read < columns->places);
    }
    return TS_OK;
}

/* ---- Amounts ---- */

static ts_code read_amounts(reading *file, int axis, size_t slice) {
    const ts_matrix *matrix = &file->matrix;
    ts_builder *builder = file->builder;
    bool supply = matrix->axes[axis].roles[slice] == TS_SLICE_SUPPLY;
    const char *what = supply ? "supply" : "demand";
    size_t first = supply ? matrix->axes[axis].supply : matrix->axes[axis].demand;
    builder->input->line = ts_matrix_line(matrix, axis, slice);
    if (slice != first)
        return TS_BAD_FILE(builder->input, "both \"%s\" and \"%s\" could be the %s; keep one",
                           ts_show(ts_matrix_label(matrix, axis, first)).text,
                           ts_show(ts_matrix_label(matrix, axis, slice)).text, what);
    builder->has_amounts = true;
    for (size_t across = 0; across < matrix->axes[!axis].count; across++) {
        uint32_t node = file->places.nodes[!axis][across];
        double amount = NAN;
        if (node != TS_NONE)
            TS_TRY(read_cell(file, axis == TS_ROWS ? slice : across,
                             axis == TS_ROWS ? across : slice, &file->amount_unit, what, &amount));
        if (amount < 0)
            return TS_BAD_FILE(builder->input, "the %s %g is negative", what, amount);
        amount = amount == INFINITY ? TS_MAX_VALUE : amount;
        if (amount > 0)
            TS_TRY(ts_builder_amount(builder, node, supply ? amount : -amount));
    }
    return ts_builder_column(builder, what, ts_matrix_label(matrix, axis, slice));
}

static ts_code read_other_slices(reading *file, int axis) {
    const ts_axis *own = &file->matrix.axes[axis];
    bool warned = false;
    for (size_t slice = 0; slice < own->count; slice++) {
        ts_text label = ts_matrix_label(&file->matrix, axis, slice);
        if (own->roles[slice] == TS_SLICE_SUPPLY || own->roles[slice] == TS_SLICE_DEMAND)
            TS_TRY(read_amounts(file, axis, slice));
        bool price = own->roles[slice] == TS_SLICE_PRICE;
        if ((price || (own->roles[slice] == TS_SLICE_NOTHING && label.length && !warned)) &&
            file->builder->warnings.count < TS_COLUMN_WARNING_BYTES) {
            TS_TRY(ts_builder_doubt(file->builder, price ? TS_COLUMN_UNUSED : TS_LOADING_ONLY,
                                    "the %s \"%s\" is not used%s",
                                    axis == TS_ROWS ? "row" : "column", ts_show(label).text,
                                    price ? ": give a cost for each unit, or a penalty, in a sheet "
                                            "of --supply or --demand"
                                          : ""));
            warned = true;
        }
    }
    return TS_OK;
}

/* ---- What was assumed ---- */

/* Some tableaux have their amounts where the labels would be. The same places on both sides add up
 * alike too, but so do their squares. */
static bool labels_add_up_like_amounts(const ts_matrix *matrix) {
    double sums[TS_AXES] = {0}, squares[TS_AXES] = {0};
    for (int axis = 0; axis < TS_AXES; axis++)
        for (size_t slice = 0; slice < matrix->axes[axis].count; slice++) {
            double value = ts_matrix_glance(ts_matrix_label(matrix, axis, slice));
            sums[axis] += value;
            squares[axis] += value * value;
        }
    return sums[TS_ROWS] == sums[TS_COLUMNS] && squares[TS_ROWS] != squares[TS_COLUMNS];
}

static ts_code note_layout(const reading *file) {
    const ts_matrix *matrix = &file->matrix;
    ts_builder *builder = file->builder;
    size_t header = matrix->axes[TS_COLUMNS].labels,
           top = header == TS_NONE ? matrix->axes[TS_ROWS].first : header;
    uint64_t line = ts_cells_line(&matrix->cells, top, 0);
    if (top > 0)
        TS_TRY(ts_builder_warn(builder, "the text above line %" PRIu64 " is ignored", line));
    if (matrix->header_guessed)
        TS_TRY(ts_builder_warn(
            builder, "line %" PRIu64 " is taken as the columns' labels, not as costs", line));
    if (matrix->amounts_guessed && matrix->kind != TS_MATRIX_TABLEAU)
        TS_TRY(ts_builder_doubt(builder, TS_COST_COLUMN_GUESSED,
                                "the last row or column is taken as amounts, not as costs; settle "
                                "it with the labels Supply and Demand, or with --format tableau"));
    if (matrix->kind == TS_MATRIX_UNSAID && labels_add_up_like_amounts(matrix))
        TS_TRY(ts_builder_doubt(
            builder, TS_COLUMN_UNUSED,
            "the first row and column add up like amounts, but are taken as labels; "
            "move them to the end as Demand and Supply, or settle it with --format matrix"));
    if (file->turned)
        TS_TRY(ts_builder_warn(builder, "lanes run from the columns, which supply, to the rows"));
    return ts_builder_fact(builder, "cost_unit", ts_text_of(file->cost_unit.name.text));
}

static ts_code note_cells(const reading *file) {
    ts_builder *builder = file->builder;
    if (file->blanks)
        TS_TRY(ts_builder_warn(builder, "%" PRIu64 " %s no cost, and so no lane", file->blanks,
                               file->blanks == 1 ? "cell has" : "cells have"));
    if (file->zeros && file->places.square && file->matrix.kind == TS_MATRIX_UNSAID)
        TS_TRY(ts_builder_doubt(builder, TS_COST_COLUMN_GUESSED,
                                "a 0 between two places is taken as %s; settle it with --format "
                                "adjacency for no lane, or --format matrix for a free one",
                                file->zero_is_no_lane ? "no lane" : "a free lane"));
    if (file->minus_ones && file->minus_ones == file->negatives &&
        file->matrix.kind == TS_MATRIX_UNSAID)
        TS_TRY(ts_builder_doubt(builder, TS_COST_COLUMN_GUESSED,
                                "-1 is taken as a cost; leave the cell empty for no lane, or "
                                "settle it with --format matrix"));
    if (file->places.square && !file->forwards != !file->backwards &&
        builder->options->direction == TS_DIRECTION_AS_FORMAT)
        TS_TRY(ts_builder_doubt(
            builder, TS_DIRECTION_ASSUMED,
            "only half of the matrix is filled, and its lanes are taken as one-way, from row to "
            "column; settle it with --undirected or --directed"));
    return TS_OK;
}

static ts_code read_matrix(reading *file) {
    ts_input *input = file->builder->input;
    ts_matrix *matrix = &file->matrix;
    TS_TRY(ts_cells_read(&matrix->cells, input));
    input->line = 0;
    ts_code code = ts_matrix_lay_out(matrix);
    if (code == TS_ERR_MEMORY)
        return TS_NO_MEMORY(input);
    if (code != TS_OK || !matrix->axes[TS_ROWS].places || !matrix->axes[TS_COLUMNS].places)
        return TS_BAD_FILE(
            input,
            "found no costs; a matrix has a row for each source and a column for each target");
    TS_TRY(ts_matrix_add_places(file->builder, matrix, &file->places));
    TS_TRY(read_lanes(file));
    TS_TRY(read_other_slices(file, TS_COLUMNS));
    TS_TRY(read_other_slices(file, TS_ROWS));
    TS_TRY(ts_marks_confirm(&file->marks, input, matrix->cells.delimiter == ';' ? ',' : '.'));
    TS_TRY(note_layout(file));
    return note_cells(file);
}

ts_code ts_read_matrix(ts_builder *builder) {
    reading file = {.builder = builder, .matrix.kind = kind_named(builder->options->format)};
    ts_code code = read_matrix(&file);
    ts_matrix_free_places(&file.places);
    ts_matrix_free(&file.matrix);
    return code;
}
