#include "cli/commands.h"
#include "base/error.h"
#include "cli/document.h"
#include "cli/termination.h"
#include "server/server.h"
#include <inttypes.h>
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

void command_warn(const char *message) {
    say("warning: ", message);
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

static void show_phase(void *unused, const char *phase) {
    (void)unused;
    say("", phase);
}

static ts_code open_index(const struct settings *settings, ts_index **index, ts_error *error) {
    ts_read_options read = settings->server.read;
    ts_prepare_options prepare = settings->server.prepare;
    if (isatty(STDERR_FILENO))
        read.progress.report = prepare.progress.report = show_phase;
    TS_TRY(ts_index_open(source_of(settings), &read, &prepare, index, error));
    const ts_graph *graph = ts_index_graph(*index);
    for (uint32_t i = 0; i < ts_graph_warning_count(graph); i++)
        command_warn(ts_graph_warning(graph, i));
    return TS_OK;
}

static bool same_file(const char *one, const char *other) {
    struct stat first, second;
    return one && stat(one, &first) == 0 && stat(other, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

static bool is_an_input(const struct settings *settings, const char *path) {
    for (size_t i = 1; i < settings->operand_count; i++)
        if (same_file(settings->operands[i], path))
            return true;
    return same_file(source_of(settings), path) || same_file(settings->config, path) ||
           same_file(settings->server.read.coordinates, path);
}

/* NULL for standard output. An `output` in the file or a variable is where prepare's index goes. */
static const char *reply_path(const struct settings *settings) {
    const char *path = settings_has_flag(settings, "output") ? settings->output : NULL;
    return path && strcmp(path, "-") != 0 ? path : NULL;
}

/* Why the reply cannot go where -o says, or NULL. */
static const char *fault_of_reply_path(const struct settings *settings) {
    const char *path = reply_path(settings), *extension = path ? strrchr(path, '.') : NULL;
    if (extension && (!strcasecmp(extension, ".csv") || !strcasecmp(extension, ".geojson")))
        return "-o writes JSON, not CSV or GeoJSON; name a .json file";
    if (path && is_an_input(settings, path))
        return "the output would overwrite one of the inputs; choose another -o";
    return NULL;
}

/* A problem document is always printed, and leaves the file of -o as it was. */
static int put_reply(const struct settings *settings, api_reply reply) {
    int status = reply.problem == API_NO_PROBLEM ? EXIT_SUCCESS : EXIT_FAILURE;
    const char *path = status == EXIT_SUCCESS ? reply_path(settings) : NULL;
    ts_error error;
    if (!reply.body)
        say("", "out of memory");
    else if (!path)
        fwrite(reply.body, 1, reply.length, stdout);
    else if (document_write(path, (ts_text){reply.body, reply.length}, &error) != TS_OK)
        status = command_fail(&error);
    free(reply.body);
    return status;
}

static int solve(const struct settings *settings, ts_text request) {
    ts_index *index = NULL;
    ts_workspace *workspace = NULL;
    ts_error error;
    int status;
    if (open_index(settings, &index, &error) || ts_workspace_new(index, &workspace, &error))
        status = command_fail(&error);
    else
        status = put_reply(settings, api_solve(&(api_call){.index = index,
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
    const char *fault = fault_of_reply_path(settings);
    if (fault)
        return command_misused(fault);
    uint64_t limit = settings->server.max_body_bytes;
    struct document request;
    ts_error error;
    ts_code code = document_read(settings->operands[1], limit, "max-body-bytes", &request, &error);
    int status;
    if (code == TS_ERR_TOO_LARGE)
        status = put_reply(settings, api_refuse_limit(API_TOO_LARGE, "Bytes in the body, at least",
                                                      request.length, limit, "max-body-bytes"));
    else
        status = code ? command_fail(&error) : solve(settings, document_text(&request));
    free(request.bytes);
    return status;
}

int command_verify(const struct settings *settings) {
    const char *fault = fault_of_reply_path(settings);
    if (fault)
        return command_misused(fault);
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
        status = put_reply(settings, api_verify(ts_index_graph(index), document_text(&request),
                                                (ts_text){0}, document_text(&answer)));
    ts_index_free(index);
    free(answer.bytes);
    free(request.bytes);
    return status;
}

static ts_code save(const ts_index *index, const char *path, ts_error *error) {
    termination_defer();
    ts_code code = ts_index_save(index, path, error);
    termination_allow();
    return code;
}

int command_prepare(const struct settings *settings) {
    const char *output = settings->output;
    if (!output || (!settings->operand_count && !settings->server.graph))
        return command_misused("usage: transshipd prepare GRAPH -o INDEX");
    if (is_an_input(settings, output))
        return command_misused("the index would overwrite its own source; choose another -o");
    ts_index *index = NULL;
    ts_error error;
    if (open_index(settings, &index, &error) || save(index, output, &error)) {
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
