#include "server/loader.h"
#include "base/error.h"
#include "server/heap.h"
#include "server/lease.h"
#include "server/tuning.h"
#include <errno.h>
#include <string.h>
#include <unistd.h>

static void report(void *context, const char *phase) {
    struct loader *loader = context;
    pthread_mutex_lock(&loader->lock);
    snprintf(loader->phase, sizeof loader->phase, "%s", phase);
    pthread_mutex_unlock(&loader->lock);

    log_record record;
    log_begin(loader->log, &record, LOG_INFO, "loading");
    log_text(&record, "phase", phase);
    log_milliseconds(&record, "elapsed_ms", api_now_ns() - loader->started_ns);
    log_end(&record);
}

static void guard(struct loader *loader, const struct stat *before) {
    loader->lease = lease_take(loader->config->graph, before);
    if (loader->lease != NO_LEASE)
        return;
    char cause[128], message[256];
    snprintf(message, sizeof message,
             "no lease on the index (%s): replace the file by renaming, never by writing into it",
             strerror_r(errno, cause, sizeof cause));
    log_message(loader->log, LOG_INFO, "no_lease", message);
}

static void open_index(struct loader *loader) {
    ts_read_options read = loader->config->read;
    ts_prepare_options prepare = loader->config->prepare;
    read.progress = prepare.progress = (ts_progress){report, loader};
    const char *graph = loader->config->graph;
    struct stat before;
    bool is_file = graph && stat(graph, &before) == 0;
    if (ts_index_open(graph, &read, &prepare, &loader->index, &loader->error)) {
        loader->index = NULL;
    } else if (is_file && ts_index_describe(loader->index).mapped) {
        loader->mapped_bytes = (uint64_t)before.st_size;
        guard(loader, &before);
    }
}

/* Loading asks no budget, and the new file may need more than the old. So with the heap capped,
 * running out of memory fails the reload, where it would have had the process killed. */
static void open_beside_requests(struct loader *loader) {
    struct memory *memory = loader->memory;
    uint64_t unheld;
    memory_set_aside(memory, loader->filled_bytes);
    if (!memory_vacate(memory, &unheld))
        report(loader, "waiting for memory");
    for (int ms = 0; ms < VACATE_MS && !memory_vacate(memory, &unheld); ms += VACATE_STEP_MS)
        usleep(VACATE_STEP_MS * 1000);
    heap_trim();
    struct heap_cap cap =
        heap_cap_growth(unheld + loader->unfilled_bytes + memory->margin / COPIED_SHARE);
    open_index(loader);
    heap_lift_cap(cap);
}

static void open_first(struct loader *loader) {
    struct footprint before = heap_footprint();
    open_index(loader);
    struct footprint after = heap_footprint();
    uint64_t allocated = after.peak_mapped - before.mapped;
    loader->filled_bytes = after.peak_resident - before.resident;
    loader->unfilled_bytes =
        allocated > loader->filled_bytes ? allocated - loader->filled_bytes : 0;
}

static void *load(void *argument) {
    struct loader *loader = argument;
    pthread_setname_np(pthread_self(), "loader");
    loader->lease = NO_LEASE;
    loader->mapped_bytes = 0;
    if (!loader->memory->limit)
        open_index(loader);
    else if (loader->is_reload)
        open_beside_requests(loader);
    else
        open_first(loader);
    heap_trim();
    uv_async_send(loader->done);
    return NULL;
}

ts_code loader_start(struct loader *loader, ts_error *error) {
    snprintf(loader->phase, sizeof loader->phase, "opening");
    loader->started_ns = api_now_ns();
    int failure = pthread_create(&loader->thread, NULL, load, loader);
    if (failure)
        return TS_FAIL(error, TS_ERR_MEMORY, "cannot start a thread: %s", strerror(failure));
    loader->running = loader->memory->loading = true;
    return TS_OK;
}

void loader_phase(struct loader *loader, char phase[LOADER_PHASE_BYTES]) {
    pthread_mutex_lock(&loader->lock);
    memcpy(phase, loader->phase, LOADER_PHASE_BYTES);
    pthread_mutex_unlock(&loader->lock);
}

struct snapshot *loader_finish(struct loader *loader, ts_error *error) {
    pthread_join(loader->thread, NULL);
    loader->running = loader->memory->loading = false;
    loader->is_reload = true;
    *error = loader->error;
    if (!loader->index)
        return NULL;
    struct snapshot *snapshot = snapshot_new(loader->index, loader->lease, loader->mapped_bytes,
                                             loader->memory, (unsigned)loader->config->workers + 1);
    if (!snapshot)
        ts_error_set(error, TS_ERR_MEMORY, "out of memory");
    return snapshot;
}
