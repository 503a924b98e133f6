/* An array that grows, for input whose size is not known in advance. A zeroed list is empty. */
#ifndef TS_GRAPH_LIST_H
#define TS_GRAPH_LIST_H

#include "transship.h"
#include <string.h>

typedef struct ts_list {
    void *items; /* from malloc; the owner frees it */
    size_t count, capacity;
    const ts_budget *budget; /* may be NULL; else it pays, and only ts_list_free may free */
    size_t paid;
} ts_list;

void ts_list_free(ts_list *list);

/* Makes room for `count` items more, and then some. False if memory ran out. */
bool ts_list_grow(ts_list *list, size_t count, size_t size);

/* Appends `count` unset items and returns the first. NULL only if memory ran out. */
static inline void *ts_list_add(ts_list *list, size_t count, size_t size) {
    if ((!list->items || count > list->capacity - list->count) && !ts_list_grow(list, count, size))
        return NULL;
    list->count += count;
    return (char *)list->items + (list->count - count) * size;
}

static inline bool ts_list_append(ts_list *list, const void *items, size_t count, size_t size) {
    void *room = ts_list_add(list, count, size);
    if (room && count)
        memcpy(room, items, count * size);
    return room != NULL;
}

#define TS_PUSH(list, item) ts_list_append((list), &(item), 1, sizeof(item))
/* Hands the items over, without spare room, and leaves the list empty. What a budget paid for them
 * is then for their new owner to give back. */
void *ts_list_take(ts_list *list, size_t size);

/* Sorts stably by the bits from `lowest_bit` up. False if memory ran out. */
bool ts_sort_keys(uint64_t *keys, size_t count, unsigned lowest_bit);

#endif
