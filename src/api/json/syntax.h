/* Passes over JSON text and builds nothing. That finds the end of a bulk list, and does what
 * jansson cannot be asked to: it keeps the deadline and the limit on depth, and says where a fault
 * begins. It accepts what jansson does: RFC 8259 without \u0000 and lone surrogates.
 *
 * Whatever fails refuses the task. */
#ifndef API_JSON_SYNTAX_H
#define API_JSON_SYNTAX_H

#include "api/task.h"

typedef struct api_scanner {
    api_task *task;
    const char *start, *at, *end;
    const char *pause; /* where to look at the clock again; never beyond `end` */
    size_t depth;
} api_scanner;

/* Passes a byte-order mark, and converts UTF-16 into the task's memory. */
api_scanner api_scanner_for(api_task *task, ts_text document);

/* Goes to a value that the scanner has passed before. */
void api_seek(api_scanner *scan, const char *value);

char api_peek_slowly(api_scanner *scan);

/* The first byte of what comes next; 0 at the end, or once time is up. */
static inline char api_peek(api_scanner *scan) {
    const char *at = scan->at;
    if (at < scan->pause && *at == ' ')
        at++;
    if (at >= scan->pause || *at <= ' ')
        return api_peek_slowly(scan);
    scan->at = at;
    return *at;
}

static inline bool api_begins_number(char byte) {
    return byte == '-' || (byte >= '0' && byte <= '9');
}

/* Enters the array or object that api_peek has shown. */
void api_descend(api_scanner *scan);
/* Moves to its next value; false at its end, or on a refusal. `key` is NULL for an array, and else
 * gets the member's key as it is written, with its quotes. */
bool api_advance(api_scanner *scan, bool first, ts_text *key);
/* Passes any one value, and gives its text. */
ts_text api_skip(api_scanner *scan);
/* Refuses any text that is left. */
void api_expect_end(api_scanner *scan);

bool api_fail_syntax(api_scanner *scan, const char *at, const char *complaint);

#endif
