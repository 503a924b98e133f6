#include "graph/readers/matrix/roles.h"

#include "graph/readers/columns.h"
#include "graph/readers/name_words.h"
#include "graph/readers/quantity.h"
#include "graph/tuning.h"
#include <math.h>
#include <stdlib.h>

#define SUPPLY_WORDS "supply capacity capacities kapazit\u00e4t capacidad " TS_SUPPLY_WORDS
#define DEMAND_WORDS "demand " TS_DEMAND_WORDS

ts_slice_role ts_slice_role_named(ts_text label) {
    if (ts_column_among(label, SUPPLY_WORDS " totalsupply totalcapacity supplyai"))
        return TS_SLICE_SUPPLY;
    if (ts_column_among(label, DEMAND_WORDS " totaldemand demandbj"))
        return TS_SLICE_DEMAND;
    if (ts_column_among(label, "fixedcost fixedcosts productioncost unitcost variablecost "
                               "handlingcost supplycost penalty"))
        return TS_SLICE_PRICE;
    return ts_is_total_label(label) ? TS_SLICE_TOTAL : TS_SLICE_PLACE;
}

static bool has_word(ts_text label, const char *words) {
    ts_words found = ts_words_of(label);
    return ts_has_word(&found, words);
}

/* How many of a slice's cells are text, if none is a number; else TS_NONE. The columns of a ragged
 * file are not searched, since that could take far longer than reading it. */
static size_t count_texts(const ts_matrix *matrix, int axis, size_t slice) {
    const ts_cells *cells = &matrix->cells;
    size_t count = matrix->axes[!axis].count, texts = 0;
    if (axis == TS_ROWS && ts_cells_in_row(cells, matrix->axes[axis].first + slice) < count)
        count = ts_cells_in_row(cells, matrix->axes[axis].first + slice);
    if (axis == TS_COLUMNS && cells->height * cells->width > TS_MATRIX_SAMPLE * cells->ends.count)
        return TS_NONE;
    for (size_t across = 0; across < count; across++) {
        ts_text cell = ts_matrix_cell(matrix, axis, slice, across);
        if (ts_is_quantity(cell))
            return TS_NONE;
        texts += !ts_matrix_is_blank(cell);
    }
    return texts;
}

/* A gap, remarks, or a row of units. */
static bool holds_nothing(const ts_matrix *matrix, int axis, size_t slice, ts_text label) {
    size_t texts = count_texts(matrix, axis, slice);
    return texts != TS_NONE && matrix->axes[axis].labels != TS_NONE &&
           (!label.length || texts > 1 ||
            ts_column_among(label, "note notes remark remarks comment comments"));
}

/* As pandas labels the sums or means of a pivot table. */
static bool is_margin(const ts_matrix *matrix, int axis, size_t slice) {
    return slice + 1 == matrix->axes[axis].count &&
           ts_text_equal(ts_matrix_label(matrix, axis, slice), ts_text_of("All"));
}

/* A place may be called Stock, if it has both a row and a column. */
static ts_slice_role role_of(const ts_matrix *matrix, int axis, size_t slice) {
    ts_text label = ts_matrix_label(matrix, axis, slice);
    if (holds_nothing(matrix, axis, slice, label) ||
        (is_margin(matrix, axis, slice) && is_margin(matrix, !axis, matrix->axes[!axis].count - 1)))
        return TS_SLICE_NOTHING;
    ts_slice_role role = ts_slice_role_named(label);
    bool twice =
        role != TS_SLICE_PLACE && role != TS_SLICE_TOTAL && slice < matrix->axes[!axis].count &&
        ts_text_equal(label, ts_matrix_label(matrix, !axis, slice)) && ts_matrix_is_hollow(matrix);
    return twice ? TS_SLICE_PLACE : role;
}

static size_t find_role(const ts_axis *axis, ts_slice_role role) {
    const uint8_t *found = memchr(axis->roles, (int)role, axis->count);
    return found ? (size_t)(found - axis->roles) : TS_NONE;
}

static size_t last_place(const ts_axis *axis) {
    const uint8_t *found = memrchr(axis->roles, TS_SLICE_PLACE, axis->count);
    return found ? (size_t)(found - axis->roles) : TS_NONE;
}

static bool has_amounts(const ts_axis *axis) {
    return find_role(axis, TS_SLICE_SUPPLY) != TS_NONE ||
           find_role(axis, TS_SLICE_DEMAND) != TS_NONE;
}

/* Rows of text alone at the end are notes, unless the columns show that they are places. */
static void drop_notes(ts_matrix *matrix) {
    ts_axis *rows = &matrix->axes[TS_ROWS];
    for (size_t row = rows->count;
         row-- > 1 &&
         ts_cells_in_row(&matrix->cells, rows->first + row) <= matrix->axes[TS_COLUMNS].first;)
        if (!ts_text_equal(ts_matrix_label(matrix, TS_ROWS, row),
                           ts_matrix_label(matrix, TS_COLUMNS, row)))
            rows->roles[row] = TS_SLICE_NOTHING;
}

/* Of a slice's cells at the places before `end`. */
static double sum_of(const ts_matrix *matrix, int axis, size_t slice, size_t end) {
    double sum = 0;
    for (size_t across = 0; across < end; across++) {
        double value = ts_matrix_glance(ts_matrix_cell(matrix, axis, slice, across));
        sum += matrix->axes[!axis].roles[across] == TS_SLICE_PLACE && !isnan(value) ? value : 0;
    }
    return sum;
}

static bool agree(double one, double other) {
    return fabs(one - other) <= TS_MATRIX_TOTAL_TOLERANCE * fabs(other);
}

/* A tableau has its supply in a column and its demand in a row, unless it is turned. */
static ts_slice_role side_for(const ts_matrix *matrix, int axis) {
    const ts_axis *other = &matrix->axes[!axis];
    ts_slice_role usual = axis == TS_ROWS ? TS_SLICE_DEMAND : TS_SLICE_SUPPLY;
    ts_slice_role opposite = axis == TS_ROWS ? TS_SLICE_SUPPLY : TS_SLICE_DEMAND;
    return find_role(other, usual) != TS_NONE && find_role(other, opposite) == TS_NONE ? opposite
                                                                                       : usual;
}

/* A total adds up the costs, as in a pivot table, or else it is the amounts. */
static void settle_totals(ts_matrix *matrix, int axis) {
    ts_axis *own = &matrix->axes[axis];
    size_t across = find_role(&matrix->axes[!axis], TS_SLICE_PLACE);
    for (size_t slice; (slice = find_role(own, TS_SLICE_TOTAL)) != TS_NONE;) {
        bool amounts = across != TS_NONE && slice == last_place(own) + 1 && !has_amounts(own) &&
                       !agree(ts_matrix_glance(ts_matrix_cell(matrix, axis, slice, across)),
                              sum_of(matrix, !axis, across, own->count));
        matrix->amounts_guessed |= amounts && !has_amounts(&matrix->axes[!axis]);
        own->roles[slice] = (uint8_t)(amounts ? side_for(matrix, axis) : TS_SLICE_NOTHING);
        for (; !amounts && slice < own->count; slice++)
            own->roles[slice] =
                own->roles[slice] == TS_SLICE_TOTAL ? TS_SLICE_NOTHING : own->roles[slice];
    }
}

/* Whether the last place of an axis has a label that would suit amounts: "Plant capacity", or none
 * among others that have one. */
static bool might_be_amounts(const ts_matrix *matrix, int axis) {
    size_t last = last_place(&matrix->axes[axis]);
    if (last == TS_NONE || last == 0)
        return false;
    ts_text label = ts_matrix_label(matrix, axis, last),
            before = ts_matrix_label(matrix, axis, last - 1);
    const char *words = side_for(matrix, axis) == TS_SLICE_SUPPLY ? SUPPLY_WORDS : DEMAND_WORDS;
    return label.length ? has_word(label, words) && !has_word(before, words)
                        : before.length || has_amounts(&matrix->axes[!axis]);
}

/* Without any word for it, a tableau shows in its last cell: that is the one blank, or the total of
 * both the last row and the last column. */
static bool ends_like_a_tableau(const ts_matrix *matrix) {
    const ts_axis *rows = &matrix->axes[TS_ROWS], *columns = &matrix->axes[TS_COLUMNS];
    if (rows->labels != TS_NONE || columns->labels != TS_NONE || rows->count < 3 ||
        columns->count < 3 || matrix->cut_short || ts_matrix_is_hollow(matrix) ||
        ts_matrix_is_symmetric(matrix))
        return false;
    size_t row = rows->count - 1, column = columns->count - 1;
    ts_text corner = ts_matrix_cell(matrix, TS_ROWS, row, column);
    double demand = sum_of(matrix, TS_ROWS, row, column), total = ts_matrix_glance(corner);
    if (agree(sum_of(matrix, TS_COLUMNS, column, row), demand))
        return isnan(total) || total == 0 || agree(total, demand);
    for (size_t at = rows->first; at < rows->first + row; at++)
        if (ts_cells_in_row(&matrix->cells, at) != columns->first + columns->count)
            return false;
    return !corner.length &&
           ts_cells_in_row(&matrix->cells, rows->first + row) == columns->first + column;
}

/* Under labels that are not known, the sums must show it: they agree with each other and with the
 * last cell, which may be blank if one side is named. Sums of the costs are no amounts. */
static bool adds_up_like_a_tableau(const ts_matrix *matrix) {
    const ts_axis *rows = &matrix->axes[TS_ROWS], *columns = &matrix->axes[TS_COLUMNS];
    bool named = has_amounts(rows) || has_amounts(columns);
    if (rows->count < 3 || columns->count < 3 || matrix->cut_short ||
        (has_amounts(rows) && has_amounts(columns)))
        return false;
    size_t last[TS_AXES] = {rows->count - 1, columns->count - 1};
    for (int axis = 0; axis < TS_AXES; axis++)
        if (matrix->axes[axis].roles[last[axis]] !=
            (has_amounts(&matrix->axes[axis]) ? side_for(matrix, axis) : TS_SLICE_PLACE))
            return false;
    double demand = sum_of(matrix, TS_ROWS, last[TS_ROWS], last[TS_COLUMNS]),
           total =
               ts_matrix_glance(ts_matrix_cell(matrix, TS_ROWS, last[TS_ROWS], last[TS_COLUMNS]));
    return demand > 0 &&
           agree(sum_of(matrix, TS_COLUMNS, last[TS_COLUMNS], last[TS_ROWS]), demand) &&
           (agree(total, demand) || (named && isnan(total))) && !ts_matrix_is_symmetric(matrix) &&
           !agree(ts_matrix_glance(ts_matrix_cell(matrix, TS_ROWS, 0, last[TS_COLUMNS])),
                  sum_of(matrix, TS_ROWS, 0, last[TS_COLUMNS]));
}

static void find_unnamed_amounts(ts_matrix *matrix) {
    bool forced = matrix->kind == TS_MATRIX_TABLEAU, named[TS_AXES], likely[TS_AXES];
    for (int axis = 0; axis < TS_AXES; axis++) {
        named[axis] = has_amounts(&matrix->axes[axis]);
        likely[axis] = named[axis] || might_be_amounts(matrix, axis);
    }
    bool worded = likely[TS_ROWS] && likely[TS_COLUMNS];
    if (matrix->kind == TS_MATRIX_UNSAID &&
        (ends_like_a_tableau(matrix) || (!worded && adds_up_like_a_tableau(matrix))))
        forced = matrix->amounts_guessed = true;
    for (int axis = 0; axis < TS_AXES; axis++) {
        size_t last = last_place(&matrix->axes[axis]);
        if (!named[axis] && last != TS_NONE && (forced || worded))
            matrix->axes[axis].roles[last] = (uint8_t)side_for(matrix, axis);
    }
}

ts_code ts_matrix_find_roles(ts_matrix *matrix) {
    for (int axis = 0; axis < TS_AXES; axis++) {
        ts_axis *own = &matrix->axes[axis];
        own->roles = calloc(own->count + 1, 1);
        if (!own->roles)
            return TS_ERR_MEMORY;
        for (size_t slice = 0; slice < own->count; slice++)
            own->roles[slice] = (uint8_t)role_of(matrix, axis, slice);
    }
    drop_notes(matrix);
    settle_totals(matrix, TS_COLUMNS);
    settle_totals(matrix, TS_ROWS);
    find_unnamed_amounts(matrix);
    for (int axis = 0; axis < TS_AXES; axis++) {
        ts_axis *own = &matrix->axes[axis];
        own->supply = find_role(own, TS_SLICE_SUPPLY);
        own->demand = find_role(own, TS_SLICE_DEMAND);
        for (size_t slice = 0; slice < own->count; slice++)
            own->places += own->roles[slice] == TS_SLICE_PLACE;
    }
    return TS_OK;
}
