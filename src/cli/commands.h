/* The commands. Each returns the exit status, and has reported its own failure. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "cli/settings.h"

enum {
    EXIT_USAGE = 2,
};

typedef int command_function(const struct settings *settings);
command_function command_serve, command_solve, command_verify, command_prepare, command_health;

/* Loads the command's graph, and reports its progress and its warnings. */
ts_code command_open_index(const struct settings *settings, ts_index **index, ts_error *error);
/* Whether the file is one of the command's inputs. */
bool command_reads(const struct settings *settings, const char *path);

/* Prints the message on standard error, and returns EXIT_FAILURE. */
int command_fail(const ts_error *error);
/* Prints the message with a pointer to the help, and returns EXIT_USAGE. */
int command_misused(const char *message);

#endif
