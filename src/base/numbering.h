/* Numbers a few of a graph's nodes 0, 1, ... as they come, in time and memory that follow the few.
 */
#ifndef TS_BASE_NUMBERING_H
#define TS_BASE_NUMBERING_H

#include "base/arena.h"
#include "base/random.h"
#include "transship.h"

typedef struct ts_numbering {
    uint32_t count;
    uint32_t *node; /* of each number */
    uint32_t *slots;
    unsigned bits; /* of a slot's position */
} ts_numbering;

/* Room for `most` distinct nodes. Test `arena->failed` afterwards. */
static inline ts_numbering ts_numbering_new(ts_arena *arena, size_t most) {
    unsigned bits = 1;
    while (((size_t)1 << bits) < most + most / 2 + 1)
        bits++;
    return (ts_numbering){.node = TS_NEW(arena, uint32_t, most),
                          .slots = TS_NONES(arena, (size_t)1 << bits),
                          .bits = bits};
}

/* The slot with the node's number, which is TS_NONE if it has none yet. */
static inline uint32_t *ts_number_slot(const ts_numbering *numbering, uint32_t node) {
    /* The table's address seeds the hash, so no request can choose nodes that all collide. */
    uint64_t seed = (uintptr_t)numbering->slots + node;
    size_t slot = (size_t)(ts_random(&seed) >> (64 - numbering->bits));
    while (numbering->slots[slot] != TS_NONE && numbering->node[numbering->slots[slot]] != node)
        slot = (slot + 1) & ~(SIZE_MAX << numbering->bits);
    return &numbering->slots[slot];
}

static inline uint32_t ts_number_of(ts_numbering *numbering, uint32_t node) {
    uint32_t *slot = ts_number_slot(numbering, node);
    if (*slot != TS_NONE)
        return *slot;
    numbering->node[numbering->count] = node;
    return *slot = numbering->count++;
}

#endif
