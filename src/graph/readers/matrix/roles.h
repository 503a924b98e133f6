/* Which rows and columns of a matrix are places, and which hold amounts. */
#ifndef TS_GRAPH_READERS_MATRIX_ROLES_H
#define TS_GRAPH_READERS_MATRIX_ROLES_H

#include "graph/readers/matrix/matrix.h"

/* By a label's whole text. */
ts_slice_role ts_slice_role_named(ts_text label);
/* Completes the axes, once their slices and labels are known. TS_ERR_MEMORY has no message. */
ts_code ts_matrix_find_roles(ts_matrix *matrix);

#endif
