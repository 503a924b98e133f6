/* A strict JSON scanner that builds no tree, for the lists that grow with the graph.
 *
 * It accepts what jansson does (RFC 8259 without \u0000 and lone surrogates), and polls the task's
 * deadline as it goes. Whatever fails refuses the task. */
#ifndef API_SCAN_H
#define API_SCAN_H

#include "api/task.h"

typedef struct api_scanner {
    api_task *task;
    const char *start, *at, *end;
    const char *next_poll;
    size_t depth;
    char *spare; /* holds the last string that had escapes */
    size_t spare_capacity;
    char *closers; /* the brackets that api_skip_value waits for */
    size_t closer_capacity;
} api_scanner;

/* Passes a byte-order mark, and converts UTF-16 into the task's memory. */
api_scanner api_scanner_for(api_task *task, ts_text document);

static inline bool api_is_space(char byte) {
    return byte <= ' ' && (byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t');
}

/* The first byte of what comes next; 0 at the end. */
static inline char api_peek(api_scanner *scan) {
    for (; scan->at < scan->end; scan->at++)
        if (!api_is_space(*scan->at))
            return *scan->at;
    return 0;
}

static inline bool api_begins_number(char byte) {
    return byte == '-' || (byte >= '0' && byte <= '9');
}

/* Walks the array or object that api_peek has shown:
 *
 *     for (api_where item = api_enter(scan, where); api_next(scan, &item);)
 *         read one value;
 *
 * The loop also ends on a refusal. A key, like any string, may last only until the next string. */
api_where api_enter(api_scanner *scan, const api_where *where);
bool api_next(api_scanner *scan, api_where *item);

/* Each reads the kind of value that api_peek has shown. */
bool api_scan_string(api_scanner *scan, ts_text *text);
bool api_scan_number(api_scanner *scan, double *number);
/* Passes any one value, and gives its text. */
bool api_skip_value(api_scanner *scan, ts_text *text);

/* Call once the document's value is read or refused. False if the task is refused; a fault in the
 * syntax anywhere takes the place of a fault in the meaning. */
bool api_scan_end(api_scanner *scan);

#endif
