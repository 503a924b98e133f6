#include "solve/unlimited.h"

#include "base/sort.h"
#include "solve/tuning.h"
#include <math.h>

/* `sign` is that of the list's entries on the larger side. */
static bool cut_list(ts_arena *arena, double sign, double other_total, ts_amounts *list,
                     ts_unlimited *cut) {
    double *values = ts_arena_copy(arena, list->values, list->count, list->count, sizeof *values);
    double kept = ldexp(TS_UNLIMITED_KEPT, ilogb(other_total));
    for (size_t i = 0; values && i < list->count; i++) {
        if (sign * values[i] < TS_UNLIMITED * other_total)
            continue;
        cut->nodes[cut->count] = list->nodes ? list->nodes[i] : (uint32_t)i;
        cut->values[cut->count++] = sign * values[i] - kept;
        values[i] = sign * kept;
    }
    list->values = values;
    return values;
}

static double least_entry(const ts_amounts *list, double least) {
    for (size_t i = 0; i < list->count; i++)
        least = list->values[i] != 0 ? fmin(least, fabs(list->values[i])) : least;
    return least;
}

bool ts_unlimited_cut(ts_arena *arena, const ts_terminals *terminals, ts_request *request,
                      ts_unlimited *cut) {
    double smaller = fmin(terminals->supply_total, terminals->demand_total);
    /* Nothing can move then, but every entry is still to be listed. */
    if (smaller == 0)
        smaller = least_entry(&request->demand, least_entry(&request->supply, INFINITY));
    *cut = (ts_unlimited){.demand = terminals->supply_total < terminals->demand_total};
    if (smaller < TS_LEAST_TOTAL ||
        fmax(terminals->supply_total, terminals->demand_total) < TS_UNLIMITED * smaller)
        return true;
    size_t entries = request->supply.count + request->demand.count;
    cut->nodes = TS_NEW(arena, uint32_t, entries);
    cut->values = TS_NEW(arena, double, entries);
    double sign = cut->demand ? -1 : 1;
    return !arena->failed && cut_list(arena, sign, smaller, &request->supply, cut) &&
           cut_list(arena, -sign, smaller, &request->demand, cut);
}

void ts_unlimited_restore(const ts_unlimited *cut, size_t count, const uint32_t *nodes,
                          double *values) {
    for (size_t i = 0; count && i < cut->count; i++)
        values[ts_last_at_most(nodes, count, cut->nodes[i])] += cut->values[i];
}
