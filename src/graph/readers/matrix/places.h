/* The nodes of a matrix. A row and a column with one label are one node, unless the matrix shows
 * that they are not. */
#ifndef TS_GRAPH_READERS_MATRIX_PLACES_H
#define TS_GRAPH_READERS_MATRIX_PLACES_H

#include "graph/builder.h"
#include "graph/readers/matrix/matrix.h"

typedef struct ts_matrix_places {
    uint32_t *nodes[TS_AXES]; /* per slice; TS_NONE unless it is a place */
    bool square;              /* rows and columns are the same nodes */
} ts_matrix_places;

/* Adds the rows' nodes, and then the columns'. Free the places in any case. */
ts_code ts_matrix_add_places(ts_builder *builder, const ts_matrix *matrix,
                             ts_matrix_places *places);
void ts_matrix_free_places(ts_matrix_places *places);

#endif
