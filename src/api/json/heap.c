#include "api/json/heap.h"

#include "api/api.h"
#include <setjmp.h>
#include <stdlib.h>

enum {
    ARENA_GRAIN = 64 /* an arena hands out whole cache lines */
};

/* jansson's lexer aborts the process if an allocation fails, so a failure jumps out of it. The
 * arena makes that free of leaks. */
typedef struct api_loading {
    json_load_callback_t feed;
    void *context;
    uint64_t limit;
    jmp_buf give_up;
} api_loading;

/* jansson's hooks take no context. */
static _Thread_local api_heap *current;

void *api_heap_take(size_t bytes) {
    return ts_arena_take(&current->arena, bytes, 1);
}

static void *allocate(size_t bytes) {
    if (!current)
        return malloc(bytes);
    api_loading *loading = current->loading;
    if (!loading)
        return api_heap_take(bytes);
    current->loaded_bytes += (bytes + ARENA_GRAIN - 1) / ARENA_GRAIN * ARENA_GRAIN;
    void *memory = current->loaded_bytes <= loading->limit ? api_heap_take(bytes) : NULL;
    if (!memory)
        longjmp(loading->give_up, 1);
    return memory;
}

static void release(void *memory) {
    if (!current)
        free(memory);
}

void api_init(void) {
    json_set_alloc_funcs(allocate, release);
    json_object_seed(0);
}

void api_heap_enter(api_heap *heap, ts_budget budget) {
    *heap = (api_heap){.arena.budget = budget, .outer = current};
    current = heap;
}

void api_heap_leave(api_heap *heap) {
    current = heap->outer;
    ts_arena_free(&heap->arena);
}

/* The feeder may build a refusal, which is no part of what is loaded. */
static size_t relay(void *buffer, size_t size, void *context) {
    api_loading *loading = context;
    current->loading = NULL;
    size_t length = loading->feed(buffer, size, loading->context);
    current->loading = loading;
    return length;
}

json_t *api_heap_load(json_load_callback_t feed, void *context, size_t flags, uint64_t limit,
                      json_error_t *error) {
    api_loading loading = {.feed = feed, .context = context, .limit = limit};
    if (setjmp(loading.give_up)) {
        current->loading = NULL;
        return NULL;
    }
    current->loading = &loading;
    json_t *value = json_load_callback(relay, &loading, flags, error);
    current->loading = NULL;
    return value;
}
