#include "mw/oracles/ascent.h"

#include "base/random.h"
#include "mw/tuning.h"
#include <math.h>
#include <stdbool.h>

ts_ascent ts_ascent_plan(ts_spreading_rule rule, uint32_t node_count, uint64_t seed) {
    double bits = log2(node_count + 1.0);
    ts_ascent ascent = {.rule = rule, .seed = seed};
    if (rule == TS_EVEN_LATTICE) {
        /* Demand reaches every corner of its cell, so the dimension is only √log n. */
        ascent.dimension = (uint32_t)ceil(sqrt(bits)) + 1;
        ascent.growth_bits = 1;
        ascent.usual_spread = ascent.most_spread = 1U << ascent.dimension;
    } else {
        /* A node's stations lie within 4/3 of their spacing, so in two next cells per axis. */
        ascent.dimension = (uint32_t)fmin(ceil(bits) + 1, TS_MAX_DIMENSION);
        ascent.growth_bits = 2;
        ascent.usual_spread = TS_SHIFTED_GRID_COUNT * ascent.dimension;
        ascent.most_spread = TS_SHIFTED_GRID_COUNT << ascent.dimension;
    }
    return ascent;
}

uint32_t ts_ascent_top(const ts_ascent *ascent, double extent) {
    return 1 + (uint32_t)ceil(log2(fmax(extent, 1)) / ascent->growth_bits);
}

/* A node is first rounded to the lattice. After that, each odd coordinate goes both ways. */
static uint32_t step_on_lattice(const ts_ascent *ascent, double spacing, ts_station *to) {
    uint32_t count = 1;
    for (uint32_t axis = 0; axis < ascent->dimension; axis++) {
        double cells = to->at[axis] / spacing, below = floor(cells);
        bool splits = to->level > 1 && below != cells;
        for (uint32_t i = 0; i < count; i++) {
            to[i].at[axis] = spacing * (splits ? below : floor(cells + 0.5));
            if (splits) {
                to[count + i] = to[i];
                to[count + i].at[axis] += spacing;
            }
        }
        count *= splits ? 2 : 1;
    }
    return count;
}

static uint32_t step_to_grids(const ts_ascent *ascent, double spacing, ts_station *to) {
    uint64_t shifts = ascent->seed + to->level;
    for (uint32_t grid = 1; grid < TS_SHIFTED_GRID_COUNT; grid++)
        to[grid] = to[0];
    for (uint32_t grid = 0; grid < TS_SHIFTED_GRID_COUNT; grid++) {
        for (uint32_t axis = 0; axis < ascent->dimension; axis++) {
            double shift = ts_random_unit(&shifts);
            to[grid].at[axis] =
                spacing * (floor(to[grid].at[axis] / spacing - shift + 0.5) + shift);
        }
    }
    return TS_SHIFTED_GRID_COUNT;
}

uint32_t ts_ascent_step(const ts_ascent *ascent, const ts_station *from,
                        ts_station to[TS_MAX_FANOUT]) {
    double spacing = ldexp(1, (int)(from->level * ascent->growth_bits));
    to[0] = *from;
    to[0].level++;
    return ascent->rule == TS_EVEN_LATTICE ? step_on_lattice(ascent, spacing, to)
                                           : step_to_grids(ascent, spacing, to);
}
