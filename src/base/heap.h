/* A four-way min-heap of nodes. Define HEAP_KEY as the type of its keys, then include this. */
#ifndef TS_BASE_HEAP_H
#define TS_BASE_HEAP_H

#include <stddef.h>
#include <stdint.h>

typedef struct heap_entry {
    HEAP_KEY key;
    uint32_t node;
} heap_entry;

typedef struct heap {
    heap_entry *entries; /* the caller's, with room for every push */
    size_t count;
} heap;

static inline void heap_lift(heap *queue, size_t place, heap_entry entry) {
    for (; place && entry.key < queue->entries[(place - 1) / 4].key; place = (place - 1) / 4)
        queue->entries[place] = queue->entries[(place - 1) / 4];
    queue->entries[place] = entry;
}

static inline void heap_push(heap *queue, HEAP_KEY key, uint32_t node) {
    heap_lift(queue, queue->count++, (heap_entry){key, node});
}

/* The hole sinks to the bottom without a branch on the keys; the last entry rarely rises far. */
static inline heap_entry heap_pop(heap *queue) {
    heap_entry *entries = queue->entries, least = entries[0];
    size_t count = --queue->count, hole = 0;
    for (size_t child = 1; child < count; child = 4 * hole + 1) {
        size_t best = child;
        if (child + 3 < count) {
            size_t left = child + (entries[child + 1].key < entries[child].key);
            size_t right = child + 2 + (entries[child + 3].key < entries[child + 2].key);
            best = left + ((right - left) & -(size_t)(entries[right].key < entries[left].key));
        } else {
            for (size_t other = child + 1; other < count; other++)
                best = entries[other].key < entries[best].key ? other : best;
        }
        entries[hole] = entries[best];
        hole = best;
    }
    heap_lift(queue, hole, entries[count]);
    return least;
}

#endif
