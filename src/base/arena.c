#include "base/arena.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/asan_interface.h>
#define HIDE(start, bytes) ASAN_POISON_MEMORY_REGION((start), (bytes))
#define SHOW(start, bytes) ASAN_UNPOISON_MEMORY_REGION((start), (bytes))
#define GUARD_BYTES 32
#else
#define HIDE(start, bytes) ((void)0)
#define SHOW(start, bytes) ((void)0)
#define GUARD_BYTES 0
#endif

enum {
    LINE = 64,
    FIRST_BLOCK = 64 << 10,
    HUGE_PAGE = 2 << 20,
    USUAL_BLOCK = 16 << 20,
};

/* The first line of each block. */
struct ts_block {
    ts_block *next;
    size_t size;
};

static size_t round_up(size_t bytes, size_t unit) {
    return (bytes + unit - 1) / unit * unit;
}

static ts_block *new_block(ts_budget budget, size_t needed, size_t previous_size) {
    size_t size = previous_size ? 4 * previous_size : FIRST_BLOCK;
    size = size > USUAL_BLOCK ? USUAL_BLOCK : size;
    size = size < needed + LINE ? needed + LINE : size;
    size_t alignment = size >= HUGE_PAGE ? HUGE_PAGE : LINE;
    size = round_up(size, alignment);
    if (!ts_budget_take(budget, size))
        return NULL;
    ts_block *block = aligned_alloc(alignment, size);
    if (!block) {
        ts_budget_give_back(budget, size);
        return NULL;
    }
    /* Sweeps over a graph touch more pages than the TLB holds. A refusal costs only time. */
    if (alignment == HUGE_PAGE)
        madvise(block, size, MADV_HUGEPAGE);
    *block = (ts_block){.size = size};
    HIDE((char *)block + LINE, size - LINE);
    return block;
}

/* Frees the block that `*link` points to, and closes the list over it. */
static void free_block(ts_budget budget, ts_block **link) {
    ts_block *block = *link;
    size_t size = block->size;
    *link = block->next;
    SHOW(block, size);
    /* The allocator may keep the addresses; the pages go back to the system. */
    if (size >= HUGE_PAGE)
        madvise(block, size, MADV_DONTNEED);
    free(block);
    ts_budget_give_back(budget, size);
}

/* Makes a block with room for `bytes` current: an idle one if possible. */
static bool advance(ts_arena *arena, size_t bytes) {
    ts_block **idle = arena->current ? &arena->current->next : &arena->first;
    ts_block **fitting = idle;
    while (*fitting && (*fitting)->size - LINE < bytes)
        fitting = &(*fitting)->next;
    ts_block *block = *fitting;
    size_t previous_size = arena->current ? arena->current->size : 0;
    if (block)
        *fitting = block->next;
    else
        block = new_block(arena->budget, bytes, previous_size);
    if (!block && *idle) {
        /* What earlier requests left behind must not keep this one from fitting. */
        while (*idle)
            free_block(arena->budget, idle);
        block = new_block(arena->budget, bytes, previous_size);
    }
    if (!block)
        return false;
    block->next = *idle;
    *idle = block;
    arena->current = block;
    arena->used = LINE;
    return true;
}

void *ts_arena_take(ts_arena *arena, size_t count, size_t size) {
    size_t exact;
    bool possible = !__builtin_mul_overflow(count, size, &exact) && exact < SIZE_MAX / 4;
    size_t bytes = round_up(exact + GUARD_BYTES, LINE);
    bool fits = arena->current && bytes <= arena->current->size - arena->used;
    if (!possible || (!fits && !advance(arena, bytes))) {
        arena->failed = true;
        return NULL;
    }
    char *start = (char *)arena->current + arena->used;
    arena->used += bytes;
    HIDE(start, bytes);
    SHOW(start, exact);
    return start;
}

void *ts_arena_fill(ts_arena *arena, size_t count, size_t size, int byte) {
    void *start = ts_arena_take(arena, count, size);
    return start ? memset(start, byte, count * size) : NULL;
}

void *ts_arena_copy(ts_arena *arena, const void *old, size_t count, size_t capacity, size_t size) {
    void *start = ts_arena_take(arena, capacity, size);
    return start && count ? memcpy(start, old, count * size) : start;
}

ts_mark ts_arena_mark(const ts_arena *arena) {
    return (ts_mark){arena->current, arena->used};
}

void ts_arena_release(ts_arena *arena, ts_mark mark) {
    arena->current = mark.block;
    arena->used = mark.used;
}

void ts_arena_reset(ts_arena *arena, size_t keep_bytes) {
    ts_block **link = &arena->first;
    while (*link) {
        ts_block *block = *link;
        if (block->size <= keep_bytes) {
            keep_bytes -= block->size;
            link = &block->next;
        } else {
            free_block(arena->budget, link);
        }
    }
    *arena = (ts_arena){.first = arena->first, .budget = arena->budget};
}

void ts_arena_free(ts_arena *arena) {
    ts_arena_reset(arena, 0);
}
