#include "graph/list.h"

#include "base/arena.h"
#include "graph/tuning.h"
#include <stdlib.h>
#include <string.h>

bool ts_list_grow(ts_list *list, size_t count, size_t size) {
    size_t capacity = list->count + list->count / 2 + count + TS_FIRST_ITEMS;
    size_t bytes;
    if (capacity < count || __builtin_mul_overflow(capacity, size, &bytes))
        return false;
    if (list->budget && bytes > list->paid) {
        if (!ts_budget_take(*list->budget, bytes - list->paid))
            return false;
        list->paid = bytes;
    }
    void *items = realloc(list->items, bytes);
    if (!items)
        return false;
    list->items = items;
    list->capacity = capacity;
    return true;
}

void ts_list_free(ts_list *list) {
    free(list->items);
    if (list->paid)
        ts_budget_give_back(*list->budget, list->paid);
    *list = (ts_list){.budget = list->budget};
}

void *ts_list_take(ts_list *list, size_t size) {
    void *items = list->count ? realloc(list->items, list->count * size) : NULL;
    if (!items)
        items = list->items;
    else if (list->budget)
        ts_budget_give_back(*list->budget, list->paid - list->count * size);
    *list = (ts_list){.budget = list->budget};
    return items;
}

bool ts_sort_keys(uint64_t *keys, size_t count, unsigned lowest_bit) {
    enum {
        DIGITS = 1 << TS_RADIX_BITS
    };
    if (count < 2)
        return true;
    uint64_t *spare = malloc(count * sizeof *spare);
    if (!spare)
        return false;
    uint64_t varying = 0;
    for (size_t i = 0; i < count; i++)
        varying |= keys[i] ^ keys[0];
    uint64_t *from = keys, *to = spare;
    for (unsigned shift = lowest_bit; shift < 64; shift += TS_RADIX_BITS) {
        if ((varying >> shift) % DIGITS == 0)
            continue;
        size_t next[DIGITS + 1] = {0};
        for (size_t i = 0; i < count; i++)
            next[(from[i] >> shift) % DIGITS + 1]++;
        for (size_t digit = 1; digit < DIGITS; digit++)
            next[digit] += next[digit - 1];
        for (size_t i = 0; i < count; i++)
            to[next[(from[i] >> shift) % DIGITS]++] = from[i];
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != keys)
        memcpy(keys, from, count * sizeof *keys);
    free(spare);
    return true;
}
