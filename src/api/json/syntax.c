#include "api/json/syntax.h"

#include "base/decimal.h"
#include "base/utf8.h"

static bool is_space(char byte) {
    return byte == ' ' || byte == '\n' || byte == '\r' || byte == '\t';
}

static bool begins_with(ts_text text, const char *prefix) {
    return text.length >= strlen(prefix) && !memcmp(text.bytes, prefix, strlen(prefix));
}

/* ---- Faults ---- */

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
    while (at > scan->start && is_space(at[-1]))
        at--;
    if (at == scan->start)
        return rest.length ? "" : " The body is empty.";
    bool closing = begins_with(rest, "}") || begins_with(rest, "]");
    return closing && at[-1] == ',' ? " JSON has no trailing commas." : "";
}

bool api_fail_syntax(api_scanner *scan, const char *at, const char *complaint) {
    scan->pause = scan->start;
    if (api_refused(scan->task))
        return false;
    size_t line = 1, before = (size_t)(at - scan->start);
    for (size_t i = 0; i < before; i++)
        line += scan->start[i] == '\n';
    const char *newline = memrchr(scan->start, '\n', before);
    size_t column = newline ? (size_t)(at - newline) : before + 1;
    json_t *detail = api_format("Line %zu, column %zu: %s%s.%s", line, column,
                                at == scan->end ? "the text ends too early; " : "", complaint,
                                slip_at(scan, at));
    json_t *place = json_pack("{s:o, s:o}", "line", api_count(line), "column", api_count(column));
    return api_fail_with(scan->task, api_refusal_of(API_INVALID_JSON, detail, place));
}

static const char *pause_after(const api_scanner *scan, const char *at) {
    return scan->end - at > API_POLL_BYTES ? at + API_POLL_BYTES : scan->end;
}

/* After a refusal the scanner pauses at every step, and so each of its loops ends. */
static bool keep_going(api_scanner *scan, const char *at) {
    if (at < scan->pause)
        return true;
    bool going = at == scan->end ? !api_refused(scan->task) : api_proceed(scan->task);
    scan->pause = going ? pause_after(scan, at) : scan->start;
    return going;
}

void api_seek(api_scanner *scan, const char *value) {
    const char *pause = pause_after(scan, value);
    scan->at = value;
    scan->pause = pause < scan->pause ? pause : scan->pause;
}

/* ---- Encodings ---- */

/* A lone surrogate or an odd last byte becomes bad UTF-8, which is refused where it stands. */
static ts_text from_utf16(api_task *task, ts_text text, bool big_endian) {
    const unsigned char *bytes = (const unsigned char *)text.bytes;
    char *start = api_grow(task, NULL, 0, text.length / 2 * 3 + 1, 1), *out = start;
    if (!start)
        return (ts_text){"", 0};
    unsigned previous = 0;
    for (size_t i = 0; i + 1 < text.length; i += 2) {
        if (i % API_POLL_BYTES == 0 && !api_proceed(task))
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
    return (api_scanner){.task = task, .start = start, .at = start, .end = end, .pause = start};
}

/* ---- Single values ---- */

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

/* The length of the escape at `at`, or 0 if it is not allowed. */
static size_t escape_length(const char *at, const char *end) {
    if (end - at > 1 && at[1] && strchr("\"\\/bfnrt", at[1]))
        return 2;
    unsigned unit = escaped_unit(at, end);
    if (!ts_is_surrogate(unit))
        return unit ? 6 : 0;
    return ts_surrogate_pair(unit, escaped_unit(at + 6, end)) ? 12 : 0;
}

/* The length of a character of a string that is not plain ASCII; 0, with a refusal, if it is bad.
 */
static size_t character_length(api_scanner *scan, const char *at) {
    if (at == scan->end || (unsigned char)*at < ' ')
        return api_fail_syntax(scan, at, "expected a closing quote, or an escape such as \\n");
    bool escape = *at == '\\';
    size_t length =
        escape ? escape_length(at, scan->end) : ts_utf8_sequence(at, (size_t)(scan->end - at));
    if (!length)
        api_fail_syntax(scan, at,
                        escape ? "this escape is not allowed"
                               : "this is not UTF-8; save the request as UTF-8");
    return length;
}

TS_INLINE void pass_string(api_scanner *scan) {
    for (const char *at = scan->at + 1;;) {
        const char *pause = scan->pause;
        while (at < pause && (signed char)*at >= ' ' && *at != '"' && *at != '\\')
            at++;
        if (at < pause && *at == '"') {
            scan->at = at + 1;
            return;
        }
        at += at < pause || at == scan->end ? character_length(scan, at) : 0;
        if (!keep_going(scan, at))
            return;
    }
}

static void pass_word(api_scanner *scan) {
    static const char *const words[] = {"true", "false", "null"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (begins_with((ts_text){scan->at, (size_t)(scan->end - scan->at)}, words[i])) {
            scan->at += strlen(words[i]);
            return;
        }
    }
    api_fail_syntax(scan, scan->at, "expected a value");
}

TS_INLINE void pass_number(api_scanner *scan) {
    const char *after = ts_pass_decimal(scan->at, scan->end, &(ts_decimal){0});
    if (after)
        scan->at = after;
    else
        api_fail_syntax(scan, scan->at, "expected a number such as 12, -0.5 or 1e-3");
}

/* ---- Arrays and objects ---- */

char api_peek_slowly(api_scanner *scan) {
    while (keep_going(scan, scan->at) && scan->at < scan->end) {
        const char *at = scan->at;
        while (at < scan->pause && is_space(*at))
            at++;
        scan->at = at;
        if (at < scan->pause)
            return *at;
    }
    return 0;
}

void api_descend(api_scanner *scan) {
    uint64_t limit = scan->task->call->limits->max_json_depth;
    limit = limit < API_MOST_DEPTH ? limit : API_MOST_DEPTH;
    scan->at++;
    if (++scan->depth <= limit)
        return;
    scan->pause = scan->start;
    api_fail_limit(scan->task, "Levels of nesting, at least", scan->depth, limit, "max-json-depth");
}

TS_INLINE bool advance(api_scanner *scan, bool first, ts_text *key) {
    char byte = api_peek(scan);
    if (byte == (key ? '}' : ']')) {
        scan->at++;
        scan->depth--;
        return false;
    }
    if (!first && byte != ',')
        return api_fail_syntax(scan, scan->at, key ? "expected ',' or '}'" : "expected ',' or ']'");
    scan->at += !first;
    if (!key)
        return true;
    if (api_peek(scan) != '"')
        return api_fail_syntax(scan, scan->at, "expected a key in double quotes");
    key->bytes = scan->at;
    pass_string(scan);
    key->length = (size_t)(scan->at - key->bytes);
    if (api_peek(scan) != ':')
        return api_fail_syntax(scan, scan->at, "expected ':'");
    scan->at++;
    return true;
}

bool api_advance(api_scanner *scan, bool first, ts_text *key) {
    return advance(scan, first, key);
}

/* NOLINTBEGIN(misc-no-recursion): no deeper than API_MOST_DEPTH */
static void pass_container(api_scanner *scan);

TS_INLINE void pass_value(api_scanner *scan) {
    char byte = api_peek(scan);
    if (api_begins_number(byte))
        pass_number(scan);
    else if (byte == '"')
        pass_string(scan);
    else if (byte == '{' || byte == '[')
        pass_container(scan);
    else
        pass_word(scan);
}

static void pass_container(api_scanner *scan) {
    ts_text *key = *scan->at == '{' ? &(ts_text){0} : NULL;
    api_descend(scan);
    for (bool first = true; advance(scan, first, key); first = false)
        pass_value(scan);
}
/* NOLINTEND(misc-no-recursion) */

ts_text api_skip(api_scanner *scan) {
    api_peek(scan);
    const char *first = scan->at;
    pass_value(scan);
    return (ts_text){first, (size_t)(scan->at - first)};
}

void api_expect_end(api_scanner *scan) {
    api_peek(scan);
    if (scan->at != scan->end)
        api_fail_syntax(scan, scan->at, "expected the end of the text");
}
