#include "solve/columns/candidates.h"

#include "solve/tuning.h"
#include <math.h>

ts_code ts_candidates_expect(ts_candidates *found, size_t count) {
    if (ts_stop_due(found->stop, &found->unpolled))
        return TS_ERR_STOPPED;
    if (!found->keep_steps || found->step_capacity - found->step_count >= count)
        return TS_OK;
    found->step_capacity = 2 * found->step_capacity + count;
    found->steps = ts_arena_copy(found->arena, found->steps, found->step_count,
                                 found->step_capacity, sizeof *found->steps);
    return found->steps ? TS_OK : TS_ERR_MEMORY;
}

void ts_candidates_propose(ts_candidates *found, const ts_candidate *path, size_t first_step) {
    double high = found->potential[path->terminal[0]];
    double low = found->potential[path->terminal[1]];
    if (high - low - path->cost[0] - path->cost[1] > TS_LEAST_GAIN * (fabs(high) + fabs(low)))
        found->items[found->count++] = *path;
    else
        found->step_count = first_step;
}
