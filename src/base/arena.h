/* Memory that is handed out in order and taken back all at once. One thread at a time.
 *
 * A failure is remembered, so take several arrays and then test `failed` once. A zeroed arena is
 * empty and ready. */
#ifndef TS_BASE_ARENA_H
#define TS_BASE_ARENA_H

#include "transship.h"

static inline bool ts_budget_take(ts_budget budget, size_t bytes) {
    return !budget.take || budget.take(budget.context, bytes);
}

static inline void ts_budget_give_back(ts_budget budget, size_t bytes) {
    if (budget.give_back)
        budget.give_back(budget.context, bytes);
}

typedef struct ts_block ts_block;

typedef struct ts_arena {
    ts_block *first, *current;
    size_t used; /* bytes of `current` */
    bool failed;
    ts_budget budget; /* pays for the blocks; set it while there are none */
} ts_arena;

typedef struct ts_mark {
    ts_block *block;
    size_t used;
} ts_mark;

/* Aligned to a cache line. NULL only on failure, even for no items. */
void *ts_arena_take(ts_arena *arena, size_t count, size_t size);
/* The same with every byte set: 0 gives zeros, 0xff gives TS_NONE. */
void *ts_arena_fill(ts_arena *arena, size_t count, size_t size, int byte);
/* A new array of `capacity` items that begins with the `count` items of `old`. */
void *ts_arena_copy(ts_arena *arena, const void *old, size_t count, size_t capacity, size_t size);

#define TS_NEW(arena, type, count) ((type *)ts_arena_take((arena), (count), sizeof(type)))
#define TS_ZEROS(arena, type, count) ((type *)ts_arena_fill((arena), (count), sizeof(type), 0))
#define TS_NONES(arena, count) ((uint32_t *)ts_arena_fill((arena), (count), sizeof(uint32_t), 0xff))

ts_mark ts_arena_mark(const ts_arena *arena);
/* Takes back everything handed out since `mark`. */
void ts_arena_release(ts_arena *arena, ts_mark mark);
/* Takes back everything, forgets a failure, and keeps at most `keep_bytes` for reuse. */
void ts_arena_reset(ts_arena *arena, size_t keep_bytes);
void ts_arena_free(ts_arena *arena);

#endif
