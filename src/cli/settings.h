/* One table of settings drives flags, TRANSSHIPD_* variables, the config file and the help. */
#ifndef CLI_SETTINGS_H
#define CLI_SETTINGS_H

#include "server/server.h"
#include <stdio.h>

enum {
    MAX_OPERANDS = 3,
};

/* The commands, as a set. */
enum {
    FOR_SERVE = 1,
    FOR_SOLVE = 2,
    FOR_VERIFY = 4,
    FOR_PREPARE = 8,
    FOR_HEALTH = 16,
    FOR_SETTINGS = 32,
};

struct settings {
    server_config server;
    const char *config, *output;
    const char *operands[MAX_OPERANDS + 1]; /* one more than any command takes */
    size_t operand_count;
    uint64_t flagged;  /* a bit for each row of the table that the command line names */
    char *config_text; /* the config file, into which the other texts may point */
};

/* `arguments` are those after the command, ending in NULL, and must outlive `settings`. A flag
 * beats a variable, which beats the file. Call settings_free even after a failure. */
ts_code settings_read(struct settings *settings, char **arguments, ts_error *error);
void settings_free(struct settings *settings);
/* The file and the variables may be meant for other commands too; a flag is meant for this one. */
bool settings_has_flag(const struct settings *settings, const char *name);
/* The name of the `nth` flag that was given and means nothing to the command, or NULL. */
const char *settings_idle_flag(const struct settings *settings, unsigned command, size_t nth);

typedef enum settings_style {
    SETTINGS_AS_HELP,
    SETTINGS_AS_CONFIG, /* a config file with every line commented out */
    SETTINGS_AS_MANUAL, /* roff */
} settings_style;
void settings_print(FILE *out, settings_style style);

#endif
