/* Column generation, for few terminals: a transportation problem among them alone, whose columns
 * are shortest paths, found as needed.
 *
 * The simplex solves the master problem on the columns so far. A pricer then looks in the graph for
 * paths that would pay at those potentials. When there is none, the optimum is the graph's. */
#ifndef TS_SOLVE_COLUMNS_GENERATION_H
#define TS_SOLVE_COLUMNS_GENERATION_H

#include "solve/certificate.h"

/* Whether it is quicker than the whole graph, for so many terminals. */
bool ts_suits_column_generation(const ts_index *index, const ts_request *request, size_t terminals);

/* It may return TS_OK before the certificate holds, where the whole graph serves better. After
 * TS_ERR_STOPPED the certificate has the best bounds so far. Also TS_ERR_MEMORY. */
ts_code ts_run_column_generation(ts_certificate *best);

#endif
