#include "server/lifecycle.h"
#include "base/error.h"
#include "server/dispatch.h"
#include "server/lease.h"
#include "server/secret.h"
#include "server/tuning.h"
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

static void announce(struct server *server, const char *event) {
    if (memory_describe(&server->memory).room < LITTLE_ROOM_BYTES)
        log_message(server->log, LOG_WARN, "little_memory",
                    "the index leaves requests next to no memory: raise the container's limit, or "
                    "--max-memory-bytes");
    const ts_graph *graph = ts_index_graph(server->snapshot->index);
    for (uint32_t i = 0; i < ts_graph_warning_count(graph); i++)
        log_message(server->log, LOG_WARN, "graph_warning", ts_graph_warning(graph, i));
    log_record record;
    log_begin(server->log, &record, LOG_INFO, event);
    log_text(&record, "source", server->config.graph ? server->config.graph : "demo");
    log_text(&record, "graph", server->snapshot->fingerprint);
    log_count(&record, "nodes", ts_graph_node_count(graph));
    log_count(&record, "edges", ts_graph_edge_count(graph));
    log_milliseconds(&record, "elapsed_ms", api_now_ns() - server->loader.started_ns);
    log_end(&record);
}

static void invite(const struct server *server) {
    printf("\nServing the demo network, with a map at %s/\nTry:\n\n  curl %s/v1/solve%s -d "
           "'{\"supply\": {\"Hamburg\": 30, \"Lyon\": 10}, "
           "\"demand\": {\"Milan\": 25, \"Vienna\": 15}}'\n\n",
           server->url, server->url, server->token ? " -H \"Authorization: Bearer $TOKEN\"" : "");
    fflush(stdout);
}

static void fail_reload(struct server *server, const ts_error *error) {
    server->metrics.failed_reloads++;
    log_message(server->log, LOG_ERROR, "reload_failed", error->message);
}

static void reload_token(struct server *server) {
    char *token;
    ts_error error;
    if (secret_read_token(server->config.token_file, &token, &error) != TS_OK) {
        log_message(server->log, LOG_ERROR, "token_kept", error.message);
        return;
    }
    secret_free(server->token);
    server->token = token;
}

static void reload_certificate(struct server *server) {
    struct tls_identity *identity;
    ts_error error;
    if (tls_read(&server->config, &identity, &error) != TS_OK) {
        log_message(server->log, LOG_ERROR, "certificate_kept", error.message);
        return;
    }
    tls_release(server->connections.tls);
    server->connections.tls = identity;
}

/* systemd copies a LoadCredential when the service starts, and not when it reloads. */
static void warn_if_credential(struct server *server, const char *path) {
    const char *folder = getenv("CREDENTIALS_DIRECTORY");
    size_t length = folder ? strlen(folder) : 0;
    if (!path || !length || strncmp(path, folder, length) != 0 || path[length] != '/')
        return;
    log_record record;
    log_begin(server->log, &record, LOG_WARN, "credential_copy");
    log_text(&record, "path", path);
    log_text(
        &record, "message",
        "this is systemd's copy, which a reload may not renew: restart the service to change it");
    log_end(&record);
}

/* At once, whatever else goes on: the old token may have been revoked. */
static void reload_secrets(struct server *server) {
    warn_if_credential(server, server->config.token_file);
    warn_if_credential(server, server->config.tls_key);
    if (server->token)
        reload_token(server);
    if (server->connections.tls)
        reload_certificate(server);
}

/* The running load may have read the file before it changed, so a signal during one is kept. */
static void reload_graph(struct server *server) {
    server->reload_again = server->loader.running;
    if (server->loader.running || server->stage != STAGE_SERVING)
        return;
    log_message(server->log, LOG_INFO, "reloading", NULL);
    ts_error error;
    if (loader_start(&server->loader, &error) != TS_OK)
        fail_reload(server, &error);
}

static void reload(struct server *server) {
    reload_secrets(server);
    reload_graph(server);
}

static void yield_file(struct server *server, struct snapshot *snapshot) {
    if (!snapshot || !lease_is_wanted(snapshot->lease))
        return;
    if (ts_index_detach(snapshot->index, NULL) != TS_OK) {
        log_message(
            server->log, LOG_ERROR, "failed",
            "the index's file is about to be overwritten, and there is no memory for a copy");
        server->exit_status = EXIT_FAILURE;
        uv_stop(&server->loop);
        return;
    }
    lease_release(&snapshot->lease);
    log_message(server->log, LOG_WARN, "index_copied",
                "the index's file was opened for writing; a private copy serves until a reload");
}

static void yield_files(struct server *server) {
    yield_file(server, server->snapshot);
    struct request *each;
    LIST_FOREACH(each, &server->dispatch.running, link) {
        yield_file(server, each->job.snapshot);
    }
}

static void on_loaded(uv_async_t *handle) {
    struct server *server = handle->loop->data;
    ts_error error;
    struct snapshot *old = server->snapshot, *fresh = loader_finish(&server->loader, &error);
    if (fresh) {
        server->snapshot = fresh;
        server->metrics.reloads += old != NULL;
        snapshot_release(old);
        memory_measure(&server->memory);
        yield_file(server, fresh); /* its signal may have come already */
        announce(server, old ? "reloaded" : "ready");
        if (!old && !server->config.graph)
            invite(server);
    } else if (old) {
        memory_measure(&server->memory);
        fail_reload(server, &error);
    } else {
        log_message(server->log, LOG_ERROR, "failed", error.message);
        server->exit_status = EXIT_FAILURE;
        uv_stop(&server->loop);
        return;
    }
    if (server->reload_again)
        reload_graph(server);
}

static void enter(struct server *server, enum stage stage);

static void on_stage_ended(uv_timer_t *timer) {
    struct server *server = timer->loop->data;
    if (server->stage == STAGE_CANCELLING)
        uv_stop(&server->loop);
    else
        enter(server, server->stage + 1);
}

static void enter(struct server *server, enum stage stage) {
    static const char *const events[] = {[STAGE_LEAVING] = "leaving",
                                         [STAGE_DRAINING] = "draining",
                                         [STAGE_CANCELLING] = "cancelling"};
    const uint64_t durations_ms[] = {[STAGE_LEAVING] = server->config.drain_delay_ms,
                                     [STAGE_DRAINING] = server->config.drain_timeout_ms,
                                     [STAGE_CANCELLING] = LAST_REPLIES_MS};
    /* What has already arrived counts as accepted. */
    pump_run(&server->pump);
    server->stage = stage;
    log_record record;
    log_begin(server->log, &record, stage == STAGE_CANCELLING ? LOG_WARN : LOG_INFO, events[stage]);
    log_count(&record, "requests", server->accepted);
    log_end(&record);
    uv_timer_start(&server->stage_timer, on_stage_ended, durations_ms[stage], 0);
    if (stage == STAGE_CANCELLING)
        dispatch_cancel_all(server);
    if (stage >= STAGE_DRAINING && server->accepted == 0)
        uv_stop(&server->loop);
}

static void on_signal(uv_poll_t *handle, int status, int events) {
    (void)status, (void)events;
    struct server *server = handle->loop->data;
    struct signalfd_siginfo received;
    while (read(server->signal_fd, &received, sizeof received) == sizeof received) {
        bool delay = server->config.drain_delay_ms > 0 && server->snapshot;
        if (received.ssi_signo == SIGHUP)
            reload(server);
        else if (received.ssi_signo == SIGIO)
            yield_files(server);
        else if (server->stage == STAGE_SERVING)
            enter(server, delay ? STAGE_LEAVING : STAGE_DRAINING);
        else if (received.ssi_signo == SIGINT && server->stage != STAGE_CANCELLING)
            enter(server, STAGE_CANCELLING);
    }
}

static sigset_t handled_signals(void) {
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGHUP);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGIO);
    sigaddset(&signals, SIGTERM);
    return signals;
}

void lifecycle_block_signals(void) {
    sigset_t signals = handled_signals();
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    signal(SIGPIPE, SIG_IGN);
}

ts_code lifecycle_start(struct server *server, ts_error *error) {
    sigset_t signals = handled_signals();
    server->signal_fd = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
    if (server->signal_fd < 0 ||
        uv_poll_init(&server->loop, &server->signals, server->signal_fd) != 0 ||
        uv_async_init(&server->loop, &server->loaded, on_loaded) != 0)
        return TS_FAIL(error, TS_ERR_IO, "cannot watch for signals");
    uv_poll_start(&server->signals, UV_READABLE, on_signal);
    uv_timer_init(&server->loop, &server->stage_timer);
    server->loader = (struct loader){.config = &server->config,
                                     .log = server->log,
                                     .memory = &server->memory,
                                     .done = &server->loaded,
                                     .lock = PTHREAD_MUTEX_INITIALIZER};
    return loader_start(&server->loader, error);
}
