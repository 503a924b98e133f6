/* What solve and verify are asked: a REQUEST, sheets of amounts, and flags that set fields. */
#ifndef CLI_QUESTION_H
#define CLI_QUESTION_H

#include "cli/document.h"
#include "cli/settings.h"

/* Starts zeroed. */
struct question {
    struct document request; /* `bytes` is NULL without a REQUEST */
    struct json_t *fields;   /* that flags and sheets set */
    char *overrides;         /* the same as text, once the sheets are read */
    struct json_t *warnings; /* about the sheets */
    struct json_t *origins;  /* for each side, the line of each entry */
};

/* Takes the flags. A failure is a misuse of the command. */
ts_code question_read_flags(struct question *question, const struct settings *settings,
                            ts_error *error);
bool question_has_sheets(const struct settings *settings);
/* Takes the sheets, and makes the question whole. Status 0, or the refusal. */
api_reply question_read_sheets(struct question *question, const struct settings *settings,
                               const ts_index *index);
/* The body and the overrides for api_call. */
ts_text question_body(const struct question *question);
ts_text question_overrides(const struct question *question);
/* The line in its sheet, and the side, of the entry that a refusal's `pointer` leads into; or 0. */
uint64_t question_line(const struct question *question, const char *pointer, const char **side);
void question_free(struct question *question);

#endif
