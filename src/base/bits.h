/* Sets of small numbers. One bit each makes them cheap to clear and to read in order. */
#ifndef TS_BASE_BITS_H
#define TS_BASE_BITS_H

#include "base/arena.h"
#include <stdint.h>

/* The empty set of numbers below `limit`; NULL if `arena` ran out. */
static inline uint64_t *ts_bits_new(ts_arena *arena, uint32_t limit) {
    return TS_ZEROS(arena, uint64_t, limit / 64 + 1);
}

static inline bool ts_bits_has(const uint64_t *bits, uint32_t number) {
    return bits[number / 64] >> number % 64 & 1;
}

static inline void ts_bits_add(uint64_t *bits, uint32_t number) {
    bits[number / 64] |= (uint64_t)1 << number % 64;
}

static inline uint32_t ts_bits_count(const uint64_t *bits, uint32_t limit) {
    uint32_t count = 0;
    for (uint32_t word = 0; word <= limit / 64; word++)
        count += bits[word] ? (uint32_t)__builtin_popcountll(bits[word]) : 0;
    return count;
}

/* The least member from `number` on, which may be `limit` at most; `limit` if there is none. */
static inline uint32_t ts_bits_next(const uint64_t *bits, uint32_t number, uint32_t limit) {
    uint32_t word = number / 64;
    uint64_t rest = bits[word] & UINT64_MAX << number % 64;
    while (!rest && word < limit / 64)
        rest = bits[++word];
    return rest ? 64 * word + (uint32_t)__builtin_ctzll(rest) : limit;
}

#endif
