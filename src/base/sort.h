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

/* The position of the last of `count` ascending numbers that is at most `number`, or else 0. */
static inline size_t ts_last_at_most(const uint32_t *numbers, size_t count, uint32_t number) {
    size_t begin = 0;
    for (size_t end = count; begin + 1 < end;) {
        size_t middle = begin + (end - begin) / 2;
        *(numbers[middle] <= number ? &begin : &end) = middle;
    }
    return begin;
}

#endif
