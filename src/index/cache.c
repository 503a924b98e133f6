#include "index/cache.h"

#include "base/error.h"
#include "index/tuning.h"
#include <stdatomic.h>
#include <stdlib.h>
#include <time.h>

enum {
    EMPTY,
    BUILDING,
    READY
};

struct ts_cache {
    struct cache_slot {
        atomic_int state;
        ts_arena arena;
        const void *item;
    } slots[TS_CACHE_SLOTS];
};

ts_cache *ts_cache_new(void) {
    return calloc(1, sizeof(ts_cache));
}

void ts_cache_free(ts_cache *cache) {
    for (unsigned slot = 0; cache && slot < TS_CACHE_SLOTS; slot++)
        ts_arena_free(&cache->slots[slot].arena);
    free(cache);
}

ts_code ts_cache_get(ts_cache *cache, unsigned slot, ts_cache_builder *build, void *context,
                     ts_stop stop, const void **item, ts_error *error) {
    struct cache_slot *entry = &cache->slots[slot];
    while (atomic_load(&entry->state) != READY) {
        int expected = EMPTY;
        if (atomic_compare_exchange_strong(&entry->state, &expected, BUILDING)) {
            ts_code code = build(context, &entry->arena, &entry->item, error);
            if (code != TS_OK)
                ts_arena_free(&entry->arena);
            atomic_store(&entry->state, code == TS_OK ? READY : EMPTY);
            TS_TRY(code);
        } else if (ts_stopped(stop)) {
            return TS_FAIL_STOPPED(error);
        } else {
            /* A waiter has to wake up and poll `stop` anyway, so a lock would add nothing. */
            nanosleep(&(struct timespec){.tv_nsec = TS_CACHE_WAIT_NS}, NULL);
        }
    }
    *item = entry->item;
    return TS_OK;
}
