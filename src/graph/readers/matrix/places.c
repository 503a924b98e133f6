#include "graph/readers/matrix/places.h"

#include "graph/readers/readers.h"
#include "graph/similar.h"
#include <inttypes.h>
#include <stdlib.h>

static const char *const axis_names[TS_AXES] = {"row", "column"};

typedef struct naming {
    ts_builder *builder;
    const ts_matrix *matrix;
    ts_id_table labels[TS_AXES]; /* numbered in the order of the places */
    ts_list slices[TS_AXES];     /* size_t: of each place */
    ts_list name;
    bool apart; /* a row and a column with one label are two nodes */
} naming;

static ts_text key_of(const naming *names, ts_text label, ts_fold_buffer *buffer) {
    return names->builder->options->fold_ids ? ts_fold(label, buffer) : label;
}

static size_t slice_of(const naming *names, int axis, uint32_t place) {
    const ts_list *slices = &names->slices[axis];
    return slices->items ? ((const size_t *)slices->items)[place] : 0;
}

static ts_code list_label(naming *names, int axis, size_t slice) {
    ts_input *input = names->builder->input;
    if (!TS_PUSH(&names->slices[axis], slice))
        return TS_NO_MEMORY(input);
    if (names->matrix->axes[axis].labels == TS_NONE)
        return TS_OK;
    ts_text label = ts_matrix_label(names->matrix, axis, slice);
    input->line = ts_matrix_line(names->matrix, axis, slice);
    if (!label.length && axis == TS_ROWS)
        return TS_BAD_FILE(input, "the row has no label");
    if (!label.length)
        return TS_BAD_FILE(input, "column %zu has no label; does a row have too many fields?",
                           names->matrix->axes[axis].first + slice + 1);
    ts_fold_buffer buffer;
    uint32_t count = names->labels[axis].count, place;
    TS_TRY(
        ts_builder_failure(names->builder, ts_id_table_add(&names->labels[axis],
                                                           key_of(names, label, &buffer), &place)));
    if (place < count)
        return TS_BAD_FILE(input,
                           "two %ss have the label \"%s\"; a matrix needs a name for each place",
                           axis_names[axis], ts_show(label).text);
    return TS_OK;
}

/* The slice of the other axis that has this one's label, or TS_NONE. */
static size_t twin_of(const naming *names, int axis, size_t slice) {
    ts_fold_buffer buffer;
    const ts_id_table *other = &names->labels[!axis];
    ts_text key = key_of(names, ts_matrix_label(names->matrix, axis, slice), &buffer);
    uint32_t place =
        other->count && key.length ? ts_ids_find(&other->ids, other->count, key) : TS_NONE;
    return place == TS_NONE ? TS_NONE : slice_of(names, !axis, place);
}

static bool has_amount(const ts_matrix *matrix, int axis, size_t slice) {
    const ts_axis *other = &matrix->axes[!axis];
    size_t across = other->supply != TS_NONE ? other->supply : other->demand;
    return across != TS_NONE && ts_matrix_glance(ts_matrix_cell(matrix, axis, slice, across)) > 0;
}

/* Programs for tours forbid staying by a cost above all others. */
static bool forbids_staying(const ts_matrix *matrix, size_t row, size_t column) {
    double own = ts_matrix_glance(ts_matrix_cell(matrix, TS_ROWS, row, column));
    for (size_t across = 0; across < matrix->axes[TS_COLUMNS].count; across++)
        if (matrix->axes[TS_COLUMNS].roles[across] == TS_SLICE_PLACE &&
            ts_matrix_glance(ts_matrix_cell(matrix, TS_ROWS, row, across)) > own)
            return false;
    return own >= TS_MATRIX_FORBIDDING_COST;
}

/* A place is at no distance from itself. So a cost there makes a row and a column two things, as in
 * a tableau whose plants and shops are both numbered from 1. Where all labels are shared and there
 * are no amounts, it is rather the cost of a local trip. */
static ts_code decide_on_twins(naming *names, ts_matrix_places *places) {
    const ts_matrix *matrix = names->matrix;
    size_t twins = 0, stocked = 0, costly = TS_NONE;
    for (uint32_t place = 0; place < names->labels[TS_ROWS].count; place++) {
        size_t row = slice_of(names, TS_ROWS, place), column = twin_of(names, TS_ROWS, row);
        if (column == TS_NONE)
            continue;
        double cost = ts_matrix_glance(ts_matrix_cell(matrix, TS_ROWS, row, column));
        twins++;
        stocked +=
            cost == 0 && has_amount(matrix, TS_ROWS, row) && has_amount(matrix, TS_COLUMNS, column);
        if (costly == TS_NONE && fabs(cost) > 0 && !forbids_staying(matrix, row, column))
            costly = row;
    }
    bool all = twins == matrix->axes[TS_ROWS].places && twins == matrix->axes[TS_COLUMNS].places;
    bool tableau = ts_axis_has_amounts(&matrix->axes[TS_ROWS]);
    names->apart = twins && (matrix->kind == TS_MATRIX_BIPARTITE || stocked == twins ||
                             (costly != TS_NONE && (tableau || !all)));
    places->square = all && !names->apart;
    if (names->apart)
        return ts_builder_warn(names->builder, "a row and a column with one label are two places "
                                               "here, with \" (from)\" and \" (to)\" after it");
    if (costly == TS_NONE)
        return TS_OK;
    return ts_builder_doubt(names->builder, TS_COLUMN_UNUSED,
                            "the diagonal is not used: row and column \"%s\" are one place, and "
                            "what stays there costs nothing; "
                            "write 0 there, or give --format bipartite if they are two",
                            ts_show(ts_matrix_label(matrix, TS_ROWS, costly)).text);
}

static ts_code add_node(naming *names, int axis, uint32_t place, uint32_t *node) {
    size_t slice = slice_of(names, axis, place);
    names->builder->input->line = ts_matrix_line(names->matrix, axis, slice);
    if (names->matrix->axes[axis].labels == TS_NONE)
        return ts_add_unlabelled_node(names->builder, axis == TS_ROWS, place, node);
    ts_text label = ts_matrix_label(names->matrix, axis, slice);
    if (!names->apart || twin_of(names, axis, slice) == TS_NONE)
        return ts_builder_node(names->builder, label, node);
    ts_text mark = ts_text_of(axis == TS_ROWS ? " (from)" : " (to)");
    names->name.count = 0;
    if (!ts_list_append(&names->name, label.bytes, label.length, 1) ||
        !ts_list_append(&names->name, mark.bytes, mark.length, 1))
        return TS_NO_MEMORY(names->builder->input);
    return ts_builder_node(names->builder, (ts_text){names->name.items, names->name.count}, node);
}

/* Rows and columns that lack labels are the same places if the matrix looks like their distances.
 */
static bool is_square_unlabelled(const ts_matrix *matrix) {
    const ts_axis *rows = &matrix->axes[TS_ROWS], *columns = &matrix->axes[TS_COLUMNS];
    return (rows->labels == TS_NONE || columns->labels == TS_NONE) &&
           rows->places == columns->places && matrix->kind != TS_MATRIX_BIPARTITE &&
           !ts_axis_has_amounts(rows) &&
           (matrix->kind == TS_MATRIX_ADJACENCY || ts_matrix_is_hollow(matrix) ||
            ts_matrix_is_symmetric(matrix));
}

static ts_code add_square(naming *names, ts_matrix_places *places) {
    const ts_matrix *matrix = names->matrix;
    int named = matrix->axes[TS_ROWS].labels == TS_NONE ? TS_COLUMNS : TS_ROWS;
    bool numbered = matrix->axes[named].labels == TS_NONE;
    if (numbered)
        TS_TRY(ts_builder_number_nodes(names->builder, 1, matrix->axes[named].places));
    for (uint32_t place = 0; place < matrix->axes[named].places; place++) {
        uint32_t node = place;
        if (!numbered)
            TS_TRY(add_node(names, named, place, &node));
        for (int axis = 0; axis < TS_AXES; axis++)
            places->nodes[axis][slice_of(names, axis, place)] = node;
    }
    places->square = true;
    if (ts_matrix_is_hollow(matrix) || matrix->kind == TS_MATRIX_ADJACENCY)
        return TS_OK;
    return ts_builder_doubt(names->builder, TS_COLUMN_UNUSED,
                            "the diagonal is not used: rows and columns are the same places, and "
                            "what stays at one costs nothing; "
                            "write 0 there, or give --format bipartite if they are others");
}

static ts_code add_places(naming *names, ts_matrix_places *places) {
    const ts_matrix *matrix = names->matrix;
    for (int axis = 0; axis < TS_AXES; axis++) {
        const ts_axis *own = &matrix->axes[axis];
        TS_TRY(ts_builder_allow_nodes(names->builder, own->places));
        places->nodes[axis] = malloc((own->count + 1) * sizeof(uint32_t));
        if (!places->nodes[axis])
            return TS_NO_MEMORY(names->builder->input);
        for (size_t slice = 0; slice < own->count; slice++) {
            places->nodes[axis][slice] = TS_NONE;
            if (own->roles[slice] == TS_SLICE_PLACE)
                TS_TRY(list_label(names, axis, slice));
        }
    }
    if (is_square_unlabelled(matrix))
        return add_square(names, places);
    TS_TRY(decide_on_twins(names, places));
    for (int axis = 0; axis < TS_AXES; axis++)
        for (uint32_t place = 0; place < matrix->axes[axis].places; place++)
            TS_TRY(
                add_node(names, axis, place, &places->nodes[axis][slice_of(names, axis, place)]));
    if (matrix->axes[TS_ROWS].labels != TS_NONE && matrix->axes[TS_COLUMNS].labels != TS_NONE)
        return TS_OK;
    return ts_builder_warn(names->builder, TS_UNLABELLED_WARNING);
}

ts_code ts_matrix_add_places(ts_builder *builder, const ts_matrix *matrix,
                             ts_matrix_places *places) {
    naming names = {.builder = builder, .matrix = matrix};
    /* The cells are UTF-8 by now, whatever the file is. */
    uint64_t legacy_line = builder->input->legacy_line;
    builder->input->legacy_line = 0;
    ts_code code = add_places(&names, places);
    builder->input->legacy_line = legacy_line;
    for (int axis = 0; axis < TS_AXES; axis++) {
        ts_id_table_free(&names.labels[axis]);
        ts_list_free(&names.slices[axis]);
    }
    ts_list_free(&names.name);
    return code;
}

void ts_matrix_free_places(ts_matrix_places *places) {
    for (int axis = 0; axis < TS_AXES; axis++)
        free(places->nodes[axis]);
}
