/* Where a cost matrix lies among the cells of a sheet, and what its rows and columns hold. */
#ifndef TS_GRAPH_READERS_MATRIX_MATRIX_H
#define TS_GRAPH_READERS_MATRIX_MATRIX_H

#include "graph/readers/cells.h"

/* What --format says of the matrix. */
typedef enum ts_matrix_kind {
    TS_MATRIX_UNSAID,
    TS_MATRIX_COSTS,
    TS_MATRIX_TABLEAU,   /* the last row and column hold the amounts */
    TS_MATRIX_BIPARTITE, /* no row is the same place as a column */
    TS_MATRIX_ADJACENCY, /* 0 is no lane */
} ts_matrix_kind;

/* What a row or a column holds. */
typedef enum ts_slice_role {
    TS_SLICE_PLACE,
    TS_SLICE_SUPPLY,
    TS_SLICE_DEMAND,
    TS_SLICE_TOTAL, /* only until it is known what it adds up */
    TS_SLICE_PRICE, /* a cost that belongs to no lane */
    TS_SLICE_NOTHING,
} ts_slice_role;

enum {
    TS_ROWS,
    TS_COLUMNS,
    TS_AXES,
};

/* The rows below the header, or the columns right of the labels: the matrix's slices. */
typedef struct ts_axis {
    size_t first, count;
    size_t labels;  /* the column or row that names them, or TS_NONE */
    uint8_t *roles; /* ts_slice_role */
    size_t places;
    size_t supply, demand; /* the slices that hold amounts, or TS_NONE */
} ts_axis;

typedef struct ts_matrix {
    ts_cells cells;
    ts_matrix_kind kind;
    bool cut_short; /* the cells are only the start of the file */

    ts_axis axes[TS_AXES];
    size_t shift;        /* 1 if the header has no cell above the labels, as R writes it */
    size_t text_columns; /* before the costs */
    bool header_guessed; /* it has numbers, and so might be costs */
    bool amounts_guessed;
} ts_matrix;

void ts_matrix_free(ts_matrix *matrix);

/* The cell where `slice` of `axis` meets the slice `across` of the other axis. */
static inline ts_text ts_matrix_cell(const ts_matrix *matrix, int axis, size_t slice,
                                     size_t across) {
    size_t row = axis == TS_ROWS ? slice : across, column = axis == TS_ROWS ? across : slice;
    return ts_cell_at(&matrix->cells, matrix->axes[TS_ROWS].first + row,
                      matrix->axes[TS_COLUMNS].first + column);
}

/* Empty if it has none. */
ts_text ts_matrix_label(const ts_matrix *matrix, int axis, size_t slice);
uint64_t ts_matrix_line(const ts_matrix *matrix, int axis, size_t slice);

/* Empty, or a mark for no lane. */
bool ts_matrix_is_blank(ts_text cell);
/* Neither that nor a number. */
bool ts_matrix_is_text(ts_text cell);
/* The cell's number, judged by itself; NaN if it has none. */
double ts_matrix_glance(ts_text cell);

/* At least two rows, and the columns in their order, have the same labels. */
bool ts_matrix_is_mirrored(const ts_matrix *matrix);
/* The diagonal has nothing but 0 and blanks. */
bool ts_matrix_is_hollow(const ts_matrix *matrix);
bool ts_matrix_is_symmetric(const ts_matrix *matrix);

static inline bool ts_axis_has_amounts(const ts_axis *axis) {
    return axis->supply != TS_NONE || axis->demand != TS_NONE;
}

#endif
