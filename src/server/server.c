#include "server/server.h"
#include "base/error.h"
#include "server/cgroup.h"
#include "server/dispatch.h"
#include "server/http.h"
#include "server/lifecycle.h"
#include "server/secret.h"
#include <sched.h>
#include <stdlib.h>
#include <sys/random.h>
#include <unistd.h>

static unsigned usable_processors(void) {
    cpu_set_t mask;
    bool known = sched_getaffinity(0, sizeof mask, &mask) == 0;
    long count = known ? CPU_COUNT(&mask) : sysconf(_SC_NPROCESSORS_ONLN);
    unsigned quota = cgroup_processors("");
    return count < 1 ? 1 : (unsigned)count < quota ? (unsigned)count : quota;
}

static ts_code start(struct server *server, ts_error *error) {
    server_config *config = &server->config;
    if (config->workers == 0)
        config->workers = usable_processors();
    /* Ids count on from a random start, so that replicas and restarts do not repeat them. */
    if (getrandom(&server->next_id, sizeof server->next_id, GRND_NONBLOCK) < 0)
        server->next_id = api_now_ns() << 16;
    if (config->token_file)
        TS_TRY(secret_read_token(config->token_file, &server->token, error));
    TS_TRY(dispatch_start(server, error));
    server->connections = (struct connections){.loop = &server->loop,
                                               .config = config,
                                               .log = server->log,
                                               .memory = &server->memory,
                                               .refusals = &server->metrics.refusals,
                                               .pump = &server->pump};
    TS_TRY(connections_start(&server->connections, error));
    TS_TRY(http_start(server, error));

    log_record record;
    log_begin(server->log, &record, LOG_INFO, "listening");
    log_text(&record, "url", server->url);
    log_text(&record, "version", TS_VERSION);
    log_count(&record, "workers", config->workers);
    if (server->memory.limit)
        log_count(&record, "max_memory_bytes", server->memory.limit);
    log_end(&record);
    return lifecycle_start(server, error);
}

static void close_handle(uv_handle_t *handle, void *unused) {
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

/* Neither a load nor a stuck step can be waited for, and nothing they hold outlives the process. */
static void leave_if_busy(struct server *server) {
    if (!server->loader.running && LIST_EMPTY(&server->dispatch.running))
        return;
    log_flush(server->log);
    _exit(server->exit_status);
}

static void stop(struct server *server) {
    pool_free(server->dispatch.pool);
    uv_walk(&server->loop, close_handle, NULL);
    while (uv_run(&server->loop, UV_RUN_DEFAULT) != 0) {
    }
    http_stop(server);
    uv_loop_close(&server->loop);
    snapshot_release(server->snapshot);
    secret_free(server->token);
    if (!log_flush(server->log))
        _exit(server->exit_status);
    log_close(server->log);
}

int server_run(const server_config *config) {
    lifecycle_block_signals();
    struct server *server = calloc(1, sizeof *server);
    if (server && uv_loop_init(&server->loop) == 0) {
        uint64_t most =
            config->max_memory_bytes ? config->max_memory_bytes : cgroup_memory_bytes("");
        memory_init(&server->memory, most, config->max_buffered_bytes);
        server->log = log_open(config->log_level);
    }
    if (!server || !server->log) {
        fputs("transshipd: out of memory, threads or file descriptors\n", stderr);
        free(server);
        return EXIT_FAILURE;
    }
    server->config = *config;
    server->loop.data = server;

    ts_error error;
    if (start(server, &error) == TS_OK) {
        uv_run(&server->loop, UV_RUN_DEFAULT);
        log_message(server->log, LOG_INFO, "stopped", NULL);
    } else {
        log_message(server->log, LOG_ERROR, "failed", error.message);
        server->exit_status = EXIT_FAILURE;
    }
    leave_if_busy(server);
    stop(server);
    int status = server->exit_status;
    free(server);
    return status;
}
