/* Sorting by whole-number keys. */
#ifndef TS_BASE_SORT_H
#define TS_BASE_SORT_H

#include "base/arena.h"
#include <stdint.h>

static inline uint64_t ts_keyed(uint32_t key, uint32_t item) {
    return (uint64_t)key << 32 | item;
}

/* Sorts ts_keyed pairs by key, keeping the order of equals. False if `scratch` ran out. */
bool ts_sort_keyed(ts_arena *scratch, uint64_t *pairs, size_t count);

#endif
