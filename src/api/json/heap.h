/* Where jansson's values live.
 *
 * While a thread is in a heap, all that jansson allocates there comes from the heap's arena. So
 * values are never released one by one, and need no test for NULL: jansson passes a NULL on, and
 * `arena.failed` remembers why. Outside a heap jansson uses malloc as usual. */
#ifndef API_JSON_HEAP_H
#define API_JSON_HEAP_H

#include "base/arena.h"
#include <jansson.h>

typedef struct api_heap {
    ts_arena arena;
    uint64_t loaded_bytes; /* of the arena, taken by api_heap_load */
    struct api_loading *loading;
    struct api_heap *outer;
} api_heap;

/* The heap must stay where it is until it is left, which ends the life of all its values. */
void api_heap_enter(api_heap *heap, ts_budget budget);
void api_heap_leave(api_heap *heap);
/* Memory that lives as long as the thread's values do, or NULL. */
void *api_heap_take(size_t bytes);

/* json_load_callback, given up with NULL once memory runs out or `loaded_bytes` passes `limit`. */
json_t *api_heap_load(json_load_callback_t feed, void *context, size_t flags, uint64_t limit,
                      json_error_t *error);

#endif
