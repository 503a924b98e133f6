/* Finds the header, the labels and the costs of a matrix, from the kinds of its first rows' cells.
 */
#ifndef TS_GRAPH_READERS_MATRIX_LAYOUT_H
#define TS_GRAPH_READERS_MATRIX_LAYOUT_H

#include "graph/readers/matrix/matrix.h"

/* Fills in the rest from the first three fields. TS_ERR_FORMAT if no cell has a number, or else
 * TS_ERR_MEMORY; neither has a message. Free the matrix in any case. */
ts_code ts_matrix_lay_out(ts_matrix *matrix);

#endif
