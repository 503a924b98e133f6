/* The strongly connected components, and the open directions between them. */
#ifndef TS_INDEX_CONDENSATION_H
#define TS_INDEX_CONDENSATION_H

#include "index/network.h"

typedef struct ts_condensation {
    uint32_t *component; /* per node */
    ts_network network;  /* of components; every open direction costs 0 */
} ts_condensation;

/* The arrays come from `arena`. False if it or `scratch` ran out. */
bool ts_condense(ts_arena *arena, ts_arena *scratch, const ts_network *network,
                 ts_condensation *condensation);

#endif
