/* What follows from a network's costs at a glance. */
#ifndef TS_ORACLE_SURVEY_H
#define TS_ORACLE_SURVEY_H

#include "oracle/network.h"

typedef struct ts_cost_range {
    double total;    /* no simple path costs more */
    double smallest; /* positive cost; 1 if there is none */
    double quantum;  /* the largest power of two that divides every cost; 1 if all are 0 */
} ts_cost_range;

ts_cost_range ts_survey_costs(const ts_network *network);
/* Whether some link costs nothing, or so little that adding it to a path may change nothing. */
bool ts_survey_free_links(const ts_network *network, ts_cost_range costs);
bool ts_survey_symmetric(const ts_network *network);

/* The strongly connected components, and the open directions between them. */
typedef struct ts_condensation {
    uint32_t *component; /* per node */
    ts_network network;  /* of components; every open direction costs 0 */
} ts_condensation;

/* The arrays come from `arena`. False if it or `scratch` ran out. */
bool ts_condense(ts_arena *arena, ts_arena *scratch, const ts_network *network,
                 ts_condensation *condensation);

#endif
