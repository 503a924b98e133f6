/* Negative costs where no capacity limits them. */
#ifndef TS_SOLVE_LIMITS_NEGATIVE_H
#define TS_SOLVE_LIMITS_NEGATIVE_H

#include "index/cost_range.h"
#include <math.h>

/* The range for the simplex where some of these costs are negative. Prices must then be exact, or
 * their rounding could make a cycle of no cost endless. Decimals such as 0.3 - 0.1 - 0.2 can do
 * that by themselves, so it leaves room for the simplex's `negative_scale` too. */
ts_cost_range ts_with_negative_costs(ts_cost_range costs);

/* Gives a copy of a network costs of its own. False if `arena` ran out. */
bool ts_network_own_costs(ts_arena *arena, ts_network *network);

static inline void ts_close_crossing(const ts_network *network, uint32_t crossing) {
    (crossing & 1 ? network->down : network->up)[crossing >> 1] = INFINITY;
}

/* Finds a `potential` per node under which no open crossing gains or, if there is none, a cycle of
 * negative cost: its crossings in order, from `arena`. Fails
 * with TS_ERR_MEMORY or TS_ERR_STOPPED. */
ts_code ts_find_feasible_potentials(ts_arena *arena, ts_arena *scratch, const ts_network *network,
                                    ts_stop stop, double *potential, ts_items *cycle);

#endif
