#include "cli/commands.h"
#include "base/error.h"
#include "cli/document.h"
#include <inttypes.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A message may quote a file, whose control characters must not reach a terminal. */
static void say(const char *kind, const char *message) {
    fprintf(stderr, "transshipd: %s", kind);
    for (const unsigned char *byte = (const unsigned char *)message; *byte; byte++)
        fputc(*byte < ' ' || *byte == 0x7f ? '?' : *byte, stderr);
    fputc('\n', stderr);
}

int command_fail(const ts_error *error) {
    say("", error->message);
    return EXIT_FAILURE;
}

int command_misused(const char *message) {
    say("", message);
    fputs("Try \"transshipd --help\".\n", stderr);
    return EXIT_USAGE;
}

/* The first operand, or the setting; NULL for the demo. */
static const char *source_of(const struct settings *settings) {
    const char *source = settings->operand_count ? settings->operands[0] : settings->server.graph;
    struct stat file;
    bool demo = source && strcmp(source, "demo") == 0 &&
                (stat(source, &file) != 0 || S_ISDIR(file.st_mode));
    return demo ? NULL : source;
}

int command_serve(const struct settings *settings) {
    server_config config = settings->server;
    config.graph = source_of(settings);
    return server_run(&config);
}

static void *await_termination(void *signals) {
    int received;
    sigwait(signals, &received);
    _exit(128 + received);
}

/* METIS would take a SIGTERM for an error of its own, so another thread waits for it. */
static void keep_sigterm_fatal(void) {
    static sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    pthread_t thread;
    if (pthread_create(&thread, NULL, await_termination, &signals) == 0)
        pthread_detach(thread);
    else
        pthread_sigmask(SIG_UNBLOCK, &signals, NULL);
}

static void show_phase(void *unused, const char *phase) {
    (void)unused;
    say("", phase);
}

static ts_code open_index(const struct settings *settings, ts_index **index, ts_error *error) {
    ts_read_options read = settings->server.read;
    ts_prepare_options prepare = settings->server.prepare;
    if (isatty(STDERR_FILENO))
        read.progress.report = prepare.progress.report = show_phase;
    keep_sigterm_fatal();
    TS_TRY(ts_index_open(source_of(settings), &read, &prepare, index, error));
    const ts_graph *graph = ts_index_graph(*index);
    for (uint32_t i = 0; i < ts_graph_warning_count(graph); i++)
        say("warning: ", ts_graph_warning(graph, i));
    return TS_OK;
}

static int print_reply(api_reply reply) {
    if (reply.body)
        fwrite(reply.body, 1, reply.length, stdout);
    else
        say("", "out of memory");
    free(reply.body);
    return reply.problem == API_NO_PROBLEM ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int solve(const struct settings *settings, ts_text request) {
    ts_index *index = NULL;
    ts_workspace *workspace = NULL;
    ts_error error;
    int status;
    if (open_index(settings, &index, &error) || ts_workspace_new(index, &workspace, &error))
        status = command_fail(&error);
    else
        status = print_reply(api_solve(&(api_call){.index = index,
                                                   .workspace = workspace,
                                                   .limits = &settings->server.limits,
                                                   .body = request,
                                                   .query = {"", 0},
                                                   .arrival_ns = api_now_ns()}));
    ts_workspace_free(workspace);
    ts_index_free(index);
    return status;
}

int command_solve(const struct settings *settings) {
    uint64_t limit = settings->server.max_body_bytes;
    struct document request;
    ts_error error;
    ts_code code = document_read(settings->operands[1], limit, "max-body-bytes", &request, &error);
    int status;
    if (code == TS_ERR_TOO_LARGE)
        status = print_reply(api_refuse_limit(API_TOO_LARGE, "Bytes in the body, at least",
                                              request.length, limit, "max-body-bytes"));
    else
        status = code ? command_fail(&error) : solve(settings, document_text(&request));
    free(request.bytes);
    return status;
}

int command_verify(const struct settings *settings) {
    const server_config *config = &settings->server;
    const char *request_path = settings->operands[1], *answer_path = settings->operands[2];
    if (strcmp(request_path, "-") == 0 && strcmp(answer_path, "-") == 0)
        return command_misused("only one of REQUEST and ANSWER can be standard input");
    struct document request = {0}, answer = {0};
    ts_index *index = NULL;
    ts_error error;
    int status;
    if (document_read(request_path, config->max_body_bytes, "max-body-bytes", &request, &error) ||
        document_read(answer_path, config->limits.max_answer_bytes, "max-answer-bytes", &answer,
                      &error) ||
        open_index(settings, &index, &error))
        status = command_fail(&error);
    else
        status = print_reply(
            api_verify(ts_index_graph(index), document_text(&request), document_text(&answer)));
    ts_index_free(index);
    free(answer.bytes);
    free(request.bytes);
    return status;
}

static bool same_file(const char *one, const char *other) {
    struct stat first, second;
    return one && stat(one, &first) == 0 && stat(other, &second) == 0 &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

int command_prepare(const struct settings *settings) {
    const char *output = settings->output;
    if (!output || (!settings->operand_count && !settings->server.graph))
        return command_misused("usage: transshipd prepare GRAPH -o INDEX");
    if (same_file(source_of(settings), output) ||
        same_file(settings->server.read.coordinates, output))
        return command_misused("the index would overwrite its own source; choose another -o");
    /* Past a limit on file size, the write then fails and the draft is removed. */
    signal(SIGXFSZ, SIG_IGN);
    ts_index *index = NULL;
    ts_error error;
    if (open_index(settings, &index, &error) || ts_index_save(index, output, &error)) {
        ts_index_free(index);
        return command_fail(&error);
    }
    const ts_graph *graph = ts_index_graph(index);
    printf("%s: graph %016" PRIx64 ", %" PRIu32 " nodes, %" PRIu32 " edges\n", output,
           ts_index_describe(index).fingerprint, ts_graph_node_count(graph),
           ts_graph_edge_count(graph));
    ts_index_free(index);
    return EXIT_SUCCESS;
}
