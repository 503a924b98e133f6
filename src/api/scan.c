#include "api/scan.h"

#include "base/decimal.h"
#include "base/utf8.h"
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    POLL_BYTES = 1 << 16,
};

static bool begins_with(ts_text text, const char *prefix) {
    return text.length >= strlen(prefix) && !memcmp(text.bytes, prefix, strlen(prefix));
}

/* Names the usual slips of other notations, where the scanner has stumbled on one. */
static const char *slip_at(const api_scanner *scan, const char *at) {
    static const char comment[] = " JSON has no comments.",
                      finite[] = " JSON has no NaN or Infinity.";
    static const struct {
        const char *text, *hint;
    } slips[] = {{"//", comment},
                 {"/*", comment},
                 {"#", comment},
                 {"NaN", finite},
                 {"Infinity", finite},
                 {"-Infinity", finite},
                 {"'", " JSON has no single quotes."},
                 {"```", " Leave out the Markdown fence."}};
    ts_text rest = {at, (size_t)(scan->end - at)};
    for (size_t i = 0; i < sizeof slips / sizeof *slips; i++)
        if (begins_with(rest, slips[i].text))
            return slips[i].hint;
    while (at > scan->start && api_is_space(at[-1]))
        at--;
    if (at == scan->start)
        return rest.length ? "" : " The body is empty.";
    bool closing = begins_with(rest, "}") || begins_with(rest, "]");
    return closing && at[-1] == ',' ? " JSON has no trailing commas." : "";
}

static bool fail_syntax(api_scanner *scan, const char *at, const char *complaint) {
    size_t line = 1;
    const char *line_start = scan->start, *newline;
    while ((newline = memchr(line_start, '\n', (size_t)(at - line_start)))) {
        line++;
        line_start = newline + 1;
    }
    size_t column = (size_t)(at - line_start) + 1;
    char detail[256];
    snprintf(detail, sizeof detail, "Line %zu, column %zu: %s%s.%s", line, column,
             at == scan->end ? "the text ends too early; " : "", complaint, slip_at(scan, at));
    api_writer writer = api_problem_begin(API_INVALID_JSON, detail);
    api_member_count(&writer, "line", line);
    api_member_count(&writer, "column", column);
    return api_fail_with(scan->task, api_problem_end(&writer, API_INVALID_JSON));
}

static inline bool keep_going(api_scanner *scan, const char *at) {
    if (at < scan->next_poll)
        return !scan->task->refused;
    scan->next_poll = scan->end - at > POLL_BYTES ? at + POLL_BYTES : scan->end;
    return api_proceed(scan->task);
}

/* A lone surrogate or an odd last byte becomes bad UTF-8, which is refused where it stands. */
static ts_text from_utf16(api_task *task, ts_text text, bool big_endian) {
    const unsigned char *bytes = (const unsigned char *)text.bytes;
    char *start = api_grow(task, NULL, 0, text.length / 2 * 3 + 1, 1), *out = start;
    if (!start)
        return (ts_text){"", 0};
    unsigned previous = 0;
    for (size_t i = 0; i + 1 < text.length; i += 2) {
        if (i % POLL_BYTES == 0 && !api_proceed(task))
            break;
        unsigned unit = (unsigned)bytes[i + !big_endian] << 8 | bytes[i + big_endian];
        unsigned paired = ts_surrogate_pair(previous, unit);
        out = paired ? ts_utf8_encode(out - 3, paired) : ts_utf8_encode(out, unit);
        previous = unit;
    }
    if (text.length % 2)
        *out++ = (char)0xff;
    return (ts_text){start, (size_t)(out - start)};
}

api_scanner api_scanner_for(api_task *task, ts_text document) {
    if (!document.length)
        document.bytes = "";
    /* JSON begins with ASCII, so a zero among the first two bytes also shows UTF-16. */
    if (begins_with(document, "\xff\xfe") || (document.length > 1 && !document.bytes[1]))
        document = from_utf16(task, document, false);
    else if (begins_with(document, "\xfe\xff") || (document.length > 1 && !document.bytes[0]))
        document = from_utf16(task, document, true);
    const char *start = document.bytes + (begins_with(document, "\xef\xbb\xbf") ? 3 : 0);
    const char *end = document.bytes + document.length;
    return (api_scanner){.task = task, .start = start, .at = start, .end = end, .next_poll = start};
}

/* ---- Strings ---- */

/* The value of the \uXXXX at `at`, or 0. */
static unsigned escaped_unit(const char *at, const char *end) {
    if (end - at < 6 || at[0] != '\\' || at[1] != 'u')
        return 0;
    unsigned unit = 0;
    for (int i = 2; i < 6; i++) {
        unsigned digit = (unsigned)(at[i] - '0'), letter = (unsigned)((at[i] | 0x20) - 'a');
        if (digit > 9 && letter > 5)
            return 0;
        unit = unit * 16 + (digit <= 9 ? digit : letter + 10);
    }
    return unit;
}

/* The code point of the escape at `*at`, which is then passed; 0 if it is not allowed. */
static unsigned read_escape(const char **at, const char *end) {
    static const char letters[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *letter = end - *at > 1 ? memchr(letters, (*at)[1], sizeof letters - 1) : NULL;
    if (letter) {
        *at += 2;
        return (unsigned char)meanings[letter - letters];
    }
    unsigned code = escaped_unit(*at, end);
    int length = 6;
    if (ts_is_surrogate(code)) {
        code = ts_surrogate_pair(code, escaped_unit(*at + length, end));
        length = 12;
    }
    *at += code ? length : 0;
    return code;
}

/* Passes a string and gives what stands between its quotes. */
static inline bool pass_string(api_scanner *scan, ts_text *raw, bool *escaped) {
    const char *first = scan->at + 1, *at = first, *end = scan->end;
    for (;;) {
        while (at < end && (signed char)*at >= ' ' && *at != '"' && *at != '\\')
            at++;
        if (at < end && *at == '"')
            break;
        if (at == end || (unsigned char)*at < ' ')
            return fail_syntax(scan, at, "expected a closing quote, or an escape such as \\n");
        if (*at == '\\') {
            *escaped = true;
            if (!read_escape(&at, end))
                return fail_syntax(scan, at, "this escape is not allowed");
        } else {
            size_t length = ts_utf8_sequence(at, (size_t)(end - at));
            if (!length)
                return fail_syntax(scan, at, "this is not UTF-8; save the request as UTF-8");
            at += length;
        }
        if (!keep_going(scan, at))
            return false;
    }
    *raw = (ts_text){first, (size_t)(at - first)};
    scan->at = at + 1;
    return true;
}

bool api_scan_string(api_scanner *scan, ts_text *text) {
    bool escaped = false;
    if (!pass_string(scan, text, &escaped))
        return false;
    if (!escaped)
        return true;
    if (text->length > scan->spare_capacity) {
        scan->spare_capacity += text->length;
        scan->spare = api_grow(scan->task, NULL, 0, scan->spare_capacity, 1);
    }
    if (!scan->spare)
        return false;
    char *out = scan->spare;
    for (const char *at = text->bytes, *end = at + text->length; at < end;) {
        if (*at == '\\')
            out = ts_utf8_encode(out, read_escape(&at, end));
        else
            *out++ = *at++;
    }
    *text = (ts_text){scan->spare, (size_t)(out - scan->spare)};
    return true;
}

/* ---- Numbers ---- */

static inline bool pass_number(api_scanner *scan, ts_decimal *number) {
    const char *at = ts_pass_decimal(scan->at, scan->end, number);
    if (!at)
        return fail_syntax(scan, scan->at, "expected a number such as 12, -0.5 or 1e-3");
    scan->at = at;
    return true;
}

static bool convert_slowly(api_scanner *scan, const char *first, double *number) {
    size_t length = (size_t)(scan->at - first);
    char local[64];
    char *copy = length < sizeof local ? local : api_grow(scan->task, NULL, 0, length + 1, 1);
    if (!copy)
        return false;
    *(char *)mempcpy(copy, first, length) = 0;
    *number = strtod(copy, NULL);
    return isfinite(*number) || fail_syntax(scan, first, "the number is too large for a double");
}

bool api_scan_number(api_scanner *scan, double *number) {
    const char *first = scan->at;
    ts_decimal read;
    if (!pass_number(scan, &read))
        return false;
    *number = ts_decimal_value(read);
    return !isnan(*number) || convert_slowly(scan, first, number);
}

/* ---- Arrays and objects ---- */

static bool descend(api_scanner *scan) {
    uint64_t limit = scan->task->call->limits->max_json_depth;
    scan->at++;
    return ++scan->depth <= limit ||
           api_fail_with(scan->task, api_refuse_limit(API_TOO_LARGE, "Levels of nesting, at least",
                                                      scan->depth, limit, "max-json-depth"));
}

/* Moves to a container's next value, past its key if it has one. False at the container's end. */
static inline bool advance(api_scanner *scan, bool first, ts_text *key) {
    if (!keep_going(scan, scan->at))
        return false;
    char byte = api_peek(scan);
    if (byte == (key ? '}' : ']')) {
        scan->at++;
        scan->depth--;
        return false;
    }
    if (!first && byte != ',')
        return fail_syntax(scan, scan->at, key ? "expected ',' or '}'" : "expected ',' or ']'");
    scan->at += !first;
    if (!key)
        return true;
    if (api_peek(scan) != '"')
        return fail_syntax(scan, scan->at, "expected a key in double quotes");
    if (!api_scan_string(scan, key))
        return false;
    if (api_peek(scan) != ':')
        return fail_syntax(scan, scan->at, "expected ':'");
    scan->at++;
    return true;
}

api_where api_enter(api_scanner *scan, const api_where *where) {
    api_where item = {
        .parent = where, .key.bytes = *scan->at == '{' ? "" : NULL, .index = SIZE_MAX};
    descend(scan);
    return item;
}

bool api_next(api_scanner *scan, api_where *item) {
    item->index++;
    return advance(scan, item->index == 0, item->key.bytes ? &item->key : NULL);
}

static bool pass_scalar(api_scanner *scan, char byte) {
    static const char *const words[] = {"true", "false", "null"};
    if (byte == '"')
        return pass_string(scan, &(ts_text){0}, &(bool){false});
    if (api_begins_number(byte))
        return pass_number(scan, &(ts_decimal){0});
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (begins_with((ts_text){scan->at, (size_t)(scan->end - scan->at)}, words[i])) {
            scan->at += strlen(words[i]);
            return true;
        }
    }
    return fail_syntax(scan, scan->at, "expected a value");
}

bool api_skip_value(api_scanner *scan, ts_text *text) {
    api_peek(scan);
    const char *first = scan->at;
    size_t open = 0;
    do {
        char byte = api_peek(scan);
        bool fresh = byte == '{' || byte == '[';
        if (fresh) {
            scan->closers = api_room(scan->task, scan->closers, open, &scan->closer_capacity, 1);
            if (!scan->closers || !descend(scan))
                return false;
            scan->closers[open++] = byte == '{' ? '}' : ']';
        } else if (!pass_scalar(scan, byte)) {
            return false;
        }
        ts_text key = {0};
        for (; open && !advance(scan, fresh, scan->closers[open - 1] == '}' ? &key : NULL);
             open--) {
            if (scan->task->refused)
                return false;
            fresh = false;
        }
    } while (open);
    *text = (ts_text){first, (size_t)(scan->at - first)};
    return !scan->task->refused;
}

static bool expect_end(api_scanner *scan) {
    api_peek(scan);
    return scan->at == scan->end || fail_syntax(scan, scan->at, "expected the end of the text");
}

bool api_scan_end(api_scanner *scan) {
    api_task *task = scan->task;
    if (!task->refused)
        return expect_end(scan);
    if (task->refusal.problem != API_INVALID_REQUEST)
        return false;
    api_reply meaning = task->refusal;
    task->refused = false;
    scan->at = scan->next_poll = scan->start;
    scan->depth = 0;
    if (api_skip_value(scan, &(ts_text){0}))
        expect_end(scan);
    return api_fail_with(task, meaning);
}
