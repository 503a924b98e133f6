#include "cli/commands.h"
#include "base/error.h"
#include "cli/progress.h"
#include "cli/report.h"
#include "cli/termination.h"
#include "server/server.h"
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

int command_fail(const ts_error *error) {
    report_line("%s", error->message);
    return EXIT_FAILURE;
}

int command_misused(const char *message) {
    report_line("%s", message);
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

ts_code command_open_index(const struct settings *settings, ts_index **index, ts_error *error) {
    ts_read_options read = settings->server.read;
    ts_prepare_options prepare = settings->server.prepare;
    read.progress.report = prepare.progress.report = progress_show;
    ts_code code = ts_index_open(source_of(settings), &read, &prepare, index, error);
    progress_hide();
    TS_TRY(code);
    const ts_graph *graph = ts_index_graph(*index);
    for (uint32_t i = 0; i < ts_graph_warning_count(graph); i++)
        report_warning(ts_graph_warning(graph, i));
    return TS_OK;
}

static bool same_file(const char *one, const char *other) {
    struct stat first, second;
    return one && stat(one, &first) == 0 && stat(other, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

bool command_reads(const struct settings *settings, const char *path) {
    for (size_t i = 1; i < settings->operand_count; i++)
        if (same_file(settings->operands[i], path))
            return true;
    return same_file(source_of(settings), path) || same_file(settings->config, path) ||
           same_file(settings->server.read.coordinates, path) ||
           same_file(settings->amounts, path) || same_file(settings->supply, path) ||
           same_file(settings->demand, path);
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
    if (command_reads(settings, output))
        return command_misused("the index would overwrite its own source; choose another -o");
    ts_index *index = NULL;
    ts_error error;
    if (command_open_index(settings, &index, &error) || save(index, output, &error)) {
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
