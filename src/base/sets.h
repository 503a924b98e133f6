/* Disjoint sets, in an array where a set's leader points to itself. */
#ifndef TS_BASE_SETS_H
#define TS_BASE_SETS_H

#include "base/arena.h"
#include <stdint.h>

/* Every item alone. NULL if `arena` ran out. */
static inline uint32_t *ts_sets_new(ts_arena *arena, uint32_t count) {
    uint32_t *sets = TS_NEW(arena, uint32_t, count);
    for (uint32_t item = 0; sets && item < count; item++)
        sets[item] = item;
    return sets;
}

static inline uint32_t ts_sets_find(uint32_t *sets, uint32_t item) {
    while (sets[item] != item)
        item = sets[item] = sets[sets[item]];
    return item;
}

/* The higher leader leads both. False if they were one set already. */
static inline bool ts_sets_join(uint32_t *sets, uint32_t one, uint32_t other) {
    one = ts_sets_find(sets, one);
    other = ts_sets_find(sets, other);
    sets[one < other ? one : other] = one < other ? other : one;
    return one != other;
}

#endif
