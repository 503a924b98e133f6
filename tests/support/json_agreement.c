#include "json_agreement.h"

#include "api/scan.h"
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

static const api_limits LIMITS = {
    .max_timeout_ms = UINT64_MAX, .max_json_depth = 64, .max_parsed_bytes = UINT64_MAX};

static json_t *build_scalar(api_scanner *scan, char byte) {
    ts_text text;
    double number;
    if (byte == '"')
        return api_scan_string(scan, &text) ? json_stringn(text.bytes, text.length) : NULL;
    if (api_begins_number(byte))
        return api_scan_number(scan, &number) ? json_real(number) : NULL;
    if (!api_skip_value(scan, &text))
        return NULL;
    return byte == 'n' ? json_null() : json_boolean(byte == 't');
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than LIMITS allows */
static json_t *build(api_scanner *scan) {
    char byte = api_peek(scan);
    if (byte != '{' && byte != '[')
        return build_scalar(scan, byte);
    json_t *container = byte == '{' ? json_object() : json_array();
    for (api_where item = api_enter(scan, NULL); api_next(scan, &item);) {
        char *key = byte == '{' ? strndup(item.key.bytes, item.key.length) : NULL;
        if (key)
            json_object_set_new(container, key, build(scan));
        else
            json_array_append_new(container, build(scan));
        free(key);
    }
    return container;
}

/* Builds `*value` if it is asked for, and otherwise only passes the text. */
static api_problem scan_text(ts_text text, json_t **value) {
    api_call call = {.limits = &LIMITS};
    api_task task = api_task_on_graph(&call, NULL);
    api_scanner scan = api_scanner_for(&task, text);
    if (value)
        *value = build(&scan);
    else
        api_skip_value(&scan, &text);
    api_scan_end(&scan);
    ts_arena_free(&task.arena);
    free(task.refusal.body);
    return task.refusal.problem;
}

json_verdict json_compare_readers(ts_text text) {
    json_t *ours;
    json_error_t error;
    api_problem built = scan_text(text, &ours), passed = scan_text(text, NULL);
    json_t *theirs =
        json_loadb(text.bytes, text.length, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, &error);
    json_verdict verdict = JSON_DISAGREE;
    if (memchr(text.bytes, 0, text.length) || built == API_TOO_LARGE ||
        (text.length && (unsigned char)text.bytes[0] >= 0xef))
        verdict = JSON_NOT_COMPARED;
    else if (theirs && !built && !passed && json_equal(ours, theirs))
        verdict = JSON_BOTH_ACCEPT;
    else if (!theirs && built && (passed || json_error_code(&error) == json_error_numeric_overflow))
        verdict = JSON_BOTH_REFUSE; /* passing a number does not work out its value */
    json_decref(ours);
    json_decref(theirs);
    return verdict;
}
