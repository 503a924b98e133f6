#include "server/loader.h"
#include "base/error.h"
#include <malloc.h>
#include <string.h>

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

static void *load(void *argument) {
    struct loader *loader = argument;
    pthread_setname_np(pthread_self(), "loader");
    ts_read_options read = loader->config->read;
    ts_prepare_options prepare = loader->config->prepare;
    read.progress = prepare.progress = (ts_progress){report, loader};
    if (ts_index_open(loader->config->graph, &read, &prepare, &loader->index, &loader->error))
        loader->index = NULL;
    malloc_trim(0);
    uv_async_send(loader->done);
    return NULL;
}

ts_code loader_start(struct loader *loader, ts_error *error) {
    snprintf(loader->phase, sizeof loader->phase, "opening");
    loader->started_ns = api_now_ns();
    int failure = pthread_create(&loader->thread, NULL, load, loader);
    if (failure)
        return TS_FAIL(error, TS_ERR_MEMORY, "cannot start a thread: %s", strerror(failure));
    loader->running = true;
    return TS_OK;
}

void loader_phase(struct loader *loader, char phase[LOADER_PHASE_BYTES]) {
    pthread_mutex_lock(&loader->lock);
    memcpy(phase, loader->phase, LOADER_PHASE_BYTES);
    pthread_mutex_unlock(&loader->lock);
}

ts_index *loader_finish(struct loader *loader, ts_error *error) {
    pthread_join(loader->thread, NULL);
    loader->running = false;
    *error = loader->error;
    return loader->index;
}
