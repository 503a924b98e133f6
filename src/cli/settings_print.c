#include "cli/settings.h"
#include <string.h>

enum {
    WIDTH = 80,
    HELP_COLUMN = 30,
};

/* Continues a line that is `column` wide so far. Further lines begin with `margin`. */
static void wrap(FILE *out, const char *text, size_t column, const char *margin) {
    for (bool first = true; *text; first = false) {
        size_t word = strcspn(text, " ");
        if (!first && column + 1 + word > WIDTH) {
            fprintf(out, "\n%s", margin);
            column = strlen(margin);
        } else if (!first) {
            fputc(' ', out);
            column++;
        }
        column += fwrite(text, 1, word, out);
        text += word + strspn(text + word, " ");
    }
    fputc('\n', out);
}

static void print_help(FILE *out, const struct setting *row) {
    char flag[64], text[256], margin[HELP_COLUMN + 1];
    snprintf(flag, sizeof flag, "  --%s %s", row->name, row->placeholder ? row->placeholder : "");
    snprintf(text, sizeof text, row->initial ? "%s [%s]" : "%s", row->help, row->initial);
    snprintf(margin, sizeof margin, "%*s", HELP_COLUMN, "");
    fprintf(out, "%-*s", HELP_COLUMN, flag);
    wrap(out, text, HELP_COLUMN, margin);
}

static void print_config(FILE *out, const struct setting *row) {
    const char *value = row->placeholder ? row->initial : "false";
    fputs("\n# ", out);
    wrap(out, row->help, 2, "# ");
    fprintf(out, "#%s =%s%s\n", row->name, value ? " " : "", value ? value : "");
}

static void print_manual(FILE *out, const struct setting *row) {
    fputs(".TP\n\\fB\\-\\-", out);
    for (const char *letter = row->name; *letter; letter++)
        fprintf(out, "%s%c", *letter == '-' ? "\\" : "", *letter);
    fprintf(out, "\\fR \\fI%s\\fR\n%s\n", row->placeholder ? row->placeholder : "", row->help);
    if (row->initial)
        fprintf(out, "Default: %s.\n", row->initial);
}

void settings_print(FILE *out, settings_style style) {
    static const struct {
        const char *before_heading, *after_heading;
        void (*print)(FILE *out, const struct setting *row);
    } styles[] = {
        [SETTINGS_AS_HELP] = {"\n", ":", print_help},
        [SETTINGS_AS_CONFIG] = {"\n# ---- ", " ----", print_config},
        [SETTINGS_AS_MANUAL] = {".SS ", "", print_manual},
    };
    const struct setting *row = settings_table;
    /* The first two groups are of no use in a file. */
    for (int passed = 0; style == SETTINGS_AS_CONFIG && passed < 2;)
        passed += (++row)->kind == SETTING_HEADING;
    for (; row->name; row++)
        if (row->kind == SETTING_HEADING)
            fprintf(out, "%s%s%s\n", styles[style].before_heading, row->name,
                    styles[style].after_heading);
        else
            styles[style].print(out, row);
}
