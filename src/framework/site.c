#include "framework/site.h"

#include "framework/metric.h"

typedef struct order {
    const ts_site *site;
    ts_site_builder *build;
    const void *recipe;
    size_t size;
} order;

static ts_code build_in(void *context, ts_arena *arena, const void **item, ts_error *error) {
    const order *wanted = context;
    arena->budget = wanted->site->arena->budget;
    void *built = ts_arena_fill(arena, 1, wanted->size, 0);
    if (!built)
        return TS_ERR_MEMORY;
    /* A build may need far more than a worker should keep, so it has a scratch arena of its own. */
    ts_arena scratch = {.budget = arena->budget};
    ts_site site = *wanted->site;
    site.arena = arena;
    site.scratch = &scratch;
    site.error = error;
    ts_code code = wanted->build(&site, wanted->recipe, built);
    ts_arena_free(&scratch);
    *item = built;
    return code;
}

ts_code ts_site_item(const ts_site *site, unsigned slot, ts_site_builder *build, const void *recipe,
                     size_t size, const void **item) {
    order wanted = {site, build, recipe, size};
    if (site->changed)
        return build_in(&wanted, site->arena, item, site->error);
    return ts_cache_get(site->index->cache, slot, build_in, &wanted, site->stop, item, site->error);
}

static ts_code build_metric(const ts_site *site, const void *network, void *metric) {
    /* The metric outlives the request's view of the index, though not the arrays in it. */
    const ts_network *lasting = ts_arena_copy(site->arena, network, 1, 1, sizeof(ts_network));
    return lasting ? ts_metric_build(site, lasting, metric) : TS_ERR_MEMORY;
}

ts_code ts_site_open(ts_site *site) {
    const void *metric = NULL;
    TS_TRY(ts_site_item(site, 0, build_metric, &site->index->network, sizeof(ts_metric), &metric));
    site->metric = metric;
    return TS_OK;
}
