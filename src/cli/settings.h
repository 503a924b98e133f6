/* One table of settings drives flags, TRANSSHIPD_* variables, the config file and the help. */
#ifndef CLI_SETTINGS_H
#define CLI_SETTINGS_H

#include "server/server.h"
#include <stdio.h>

enum {
    MAX_OPERANDS = 3,
};

struct settings {
    server_config server;
    const char *config, *output;
    const char *operands[MAX_OPERANDS + 1]; /* one more than any command takes */
    size_t operand_count;
    char *config_text; /* the config file, into which the other texts may point */
};

/* `arguments` are those after the command, ending in NULL, and must outlive `settings`. A flag
 * beats a variable, which beats the file. Call settings_free even after a failure. */
ts_code settings_read(struct settings *settings, char **arguments, ts_error *error);
void settings_free(struct settings *settings);

typedef enum settings_style {
    SETTINGS_AS_HELP,
    SETTINGS_AS_CONFIG, /* a config file with every line commented out */
    SETTINGS_AS_MANUAL, /* roff */
} settings_style;
void settings_print(FILE *out, settings_style style);

#endif
