/* A whole sheet as cells in memory, since what a column means depends on all that it holds. */
#ifndef TS_GRAPH_READERS_CELLS_H
#define TS_GRAPH_READERS_CELLS_H

#include "graph/input.h"

/* Blank rows are left out, and so are the empty cells at a row's end. */
typedef struct ts_cells {
    ts_list text; /* of all cells, in UTF-8 */
    ts_list ends; /* size_t: where each cell ends in `text` */
    ts_list rows;
    size_t height, width;
    char delimiter;
    bool turned; /* the file's columns count as rows */
} ts_cells;

/* Finds the delimiter and reads to the end, under the input's budget. Free them in any case. */
ts_code ts_cells_read(ts_cells *cells, ts_input *input);
void ts_cells_free(ts_cells *cells);
/* Drops the rows above `top`, and makes columns of the others. */
void ts_cells_turn(ts_cells *cells, size_t top);

size_t ts_cells_in_row(const ts_cells *cells, size_t row);
/* Empty beyond the row's end, and for TS_NONE. */
ts_text ts_cell_at(const ts_cells *cells, size_t row, size_t column);
uint64_t ts_cells_line(const ts_cells *cells, size_t row, size_t column);

/* ts_is_quantity, but quick on names and notes. */
bool ts_looks_numeric(ts_text cell);

#endif
