/* What follows from a network's costs at a glance. */
#ifndef TS_INDEX_COST_RANGE_H
#define TS_INDEX_COST_RANGE_H

#include "index/network.h"
#include <float.h>

typedef struct ts_cost_range {
    double total;    /* no simple path costs more, or saves more */
    double smallest; /* positive cost; 1 if there is none */
    double quantum;  /* the largest power of two that divides every cost; 1 if all are 0 */
} ts_cost_range;

/* Whether doubles hold the sum of any four paths exactly. */
static inline bool ts_sums_are_exact(ts_cost_range costs) {
    return 4 * costs.total < costs.quantum / DBL_EPSILON;
}

ts_cost_range ts_cost_range_of(const ts_network *network);
/* Whether some link costs nothing, or so little that adding it to a path may change nothing. */
bool ts_has_free_links(const ts_network *network, ts_cost_range costs);
bool ts_is_symmetric(const ts_network *network);

#endif
