/* Seeded random numbers (SplitMix64): the same seed gives the same sequence everywhere. */
#ifndef TS_BASE_RANDOM_H
#define TS_BASE_RANDOM_H

#include <stdint.h>

static inline uint64_t ts_random(uint64_t *state) {
    uint64_t bits = *state += 0x9e3779b97f4a7c15U;
    bits = (bits ^ bits >> 30) * 0xbf58476d1ce4e5b9U;
    bits = (bits ^ bits >> 27) * 0x94d049bb133111ebU;
    return bits ^ bits >> 31;
}

/* In [0, bound). */
static inline uint32_t ts_random_below(uint64_t *state, uint32_t bound) {
    return (uint32_t)((ts_random(state) >> 32) * bound >> 32);
}

/* In [0, 1). */
static inline double ts_random_unit(uint64_t *state) {
    return (double)(ts_random(state) >> 11) * 0x1p-53;
}

#endif
