/* What every part of the framework needs at hand while it builds or runs. One thread. */
#ifndef TS_FRAMEWORK_SITE_H
#define TS_FRAMEWORK_SITE_H

#include "base/error.h"
#include "oracle/index.h"
#include "transship_framework.h"

typedef struct ts_site {
    const ts_index *index;
    const struct ts_metric *metric; /* set by ts_site_open */
    ts_arena *arena;                /* holds what is built */
    ts_arena *scratch;              /* another arena, released by whoever takes from it */
    ts_stop stop;
    ts_error *error;
    bool changed; /* `index` is one request's view, and its cache holds what suits other costs */
} ts_site;

/* Fills a zeroed `item` from the site's arena. */
typedef ts_code ts_site_builder(const ts_site *site, const void *recipe, void *item);

/* Sets the metric. TS_ERR_UNSUPPORTED unless the costs are symmetric. */
ts_code ts_site_open(ts_site *site);

/* An item of `size` bytes: shared through the index's cache or, with `changed`, built for this
 * site alone. Slot 0 is the metric's. */
ts_code ts_site_item(const ts_site *site, unsigned slot, ts_site_builder *build, const void *recipe,
                     size_t size, const void **item);

/* For the pause between two passes over the graph, or over fresh memory. */
static inline ts_code ts_site_poll(const ts_site *site) {
    return ts_stopped(site->stop) ? TS_ERR_STOPPED : TS_OK;
}

/* For loops: asks whether to stop on every 4096th turn. */
static inline bool ts_site_stopped_at(const ts_site *site, size_t turn) {
    return turn % 4096 == 0 && ts_stopped(site->stop);
}

#endif
