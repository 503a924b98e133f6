/* Radix sort, least significant byte first. */
#include "base/sort.h"

#include <string.h>

enum {
    FEW = 48
};

static void insertion_sort(uint64_t *pairs, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t pair = pairs[i];
        size_t place = i;
        for (; place && pairs[place - 1] >> 32 > pair >> 32; place--)
            pairs[place] = pairs[place - 1];
        pairs[place] = pair;
    }
}

static void sort_by_byte(const uint64_t *from, uint64_t *to, size_t count, unsigned shift) {
    size_t next[257] = {0};
    for (size_t i = 0; i < count; i++)
        next[(from[i] >> shift & 255) + 1]++;
    for (size_t digit = 0; digit < 256; digit++)
        next[digit + 1] += next[digit];
    for (size_t i = 0; i < count; i++)
        to[next[from[i] >> shift & 255]++] = from[i];
}

bool ts_sort_keyed(ts_arena *scratch, uint64_t *pairs, size_t count) {
    if (count <= FEW) {
        insertion_sort(pairs, count);
        return true;
    }
    ts_mark mark = ts_arena_mark(scratch);
    uint64_t *from = pairs, *to = TS_NEW(scratch, uint64_t, count);
    if (!to)
        return false;
    uint64_t varying = 0;
    for (size_t i = 0; i < count; i++)
        varying |= pairs[i] ^ pairs[0];
    for (unsigned shift = 32; shift < 64; shift += 8) {
        if (!(varying >> shift & 255))
            continue;
        sort_by_byte(from, to, count, shift);
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != pairs)
        memcpy(pairs, from, count * sizeof *pairs);
    ts_arena_release(scratch, mark);
    return true;
}
