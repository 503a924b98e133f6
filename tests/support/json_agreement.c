#include "json_agreement.h"

#include "api/json/fields.h"
#include <string.h>

static const api_limits LIMITS = {
    .max_timeout_ms = UINT64_MAX, .max_json_depth = 64, .max_parsed_bytes = UINT64_MAX};

static bool same_scalar(const api_value *ours, const json_t *theirs) {
    ts_text text;
    double number;
    if (json_is_string(theirs))
        return api_scan_string(ours->scan, &text) && text.length == json_string_length(theirs) &&
               !memcmp(text.bytes, json_string_value(theirs), text.length);
    if (json_is_real(theirs))
        return api_scan_number(ours->scan, &number) && number == json_real_value(theirs);
    return api_skip(ours->scan).length;
}

/* NOLINTNEXTLINE(misc-no-recursion): no deeper than LIMITS allows */
static bool same(const api_value *ours, const json_t *theirs) {
    if (!theirs || api_type_of(ours) != json_typeof(theirs))
        return false;
    if (!json_is_array(theirs) && !json_is_object(theirs))
        return same_scalar(ours, theirs);
    api_items items = api_items_of(ours);
    const api_where *at = &items.item.where;
    while (api_next_item(&items))
        if (!same(&items.item, at->key.bytes
                                   ? json_object_getn(theirs, at->key.bytes, at->key.length)
                                   : json_array_get(theirs, at->index)))
            return false;
    return at->index == json_array_size(theirs) + json_object_size(theirs);
}

/* Checks the syntax. If it is sound, and there is a `tree`, reads the text as a bulk list. */
static api_problem scan_text(ts_text text, const json_t *tree, bool *equal) {
    api_call call = {.limits = &LIMITS};
    api_task task;
    api_task_begin(&task, &call);
    api_scanner scan = api_scanner_for(&task, text), again = scan;
    api_skip(&scan);
    api_expect_end(&scan);
    *equal = !tree || (!api_refused(&task) && same(&(api_value){.scan = &again}, tree));
    api_task_drop(&task);
    return task.refusal.problem;
}

json_verdict json_compare_readers(ts_text text) {
    size_t flags = JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL;
    json_error_t error;
    json_t *theirs = json_loadb(text.bytes, text.length, flags, &error);
    json_t *unique = json_loadb(text.bytes, text.length, flags | JSON_REJECT_DUPLICATES, NULL);
    bool equal;
    api_problem problem = scan_text(text, unique, &equal);
    json_verdict verdict = JSON_DISAGREE;
    if (memchr(text.bytes, 0, text.length) || problem == API_TOO_LARGE ||
        (text.length && (unsigned char)text.bytes[0] >= 0xef))
        verdict = JSON_NOT_COMPARED;
    else if (theirs && !problem && equal)
        verdict = JSON_BOTH_ACCEPT;
    else if (!theirs && (problem || json_error_code(&error) == json_error_numeric_overflow))
        verdict = JSON_BOTH_REFUSE; /* passing a number does not work out its value */
    json_decref(theirs);
    json_decref(unique);
    return verdict;
}
