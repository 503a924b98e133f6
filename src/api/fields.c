#include "api/fields.h"

#include <jansson.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    LIST_BYTES = 256,
    OPTION_BYTES = 4096, /* jansson cannot be interrupted, so it never sees more */
};

/* The position of `text` in `names`, or that of their NULL. */
static unsigned find_name(const char *const *names, ts_text text) {
    unsigned i = 0;
    for (; names[i]; i++) {
        size_t same = 0;
        while (same < text.length && names[i][same] && names[i][same] == text.bytes[same])
            same++;
        if (same == text.length && !names[i][same])
            break;
    }
    return i;
}

static const char *list_names(const char *const *names, char list[LIST_BYTES]) {
    int length = 0;
    for (unsigned i = 0; names[i] && length < LIST_BYTES; i++)
        length += snprintf(list + length, (size_t)(LIST_BYTES - length), "%s\"%s\"", i ? ", " : "",
                           names[i]);
    return list;
}

api_fields api_fields_of(api_scanner *scan, const api_where *where, const char *const *names) {
    api_fields fields = {.scan = scan, .names = names};
    char list[LIST_BYTES];
    if (api_peek(scan) == '{')
        fields.where = api_enter(scan, where);
    else
        api_fail(scan->task, API_INVALID_REQUEST, where, "Expected an object. Its fields are %s.",
                 list_names(names, list));
    return fields;
}

bool api_next_field(api_fields *fields) {
    api_task *task = fields->scan->task;
    api_where *where = &fields->where;
    char list[LIST_BYTES];
    while (api_next(fields->scan, where)) {
        fields->current = find_name(fields->names, where->key);
        const char *name = fields->names[fields->current];
        if (name) {
            where->key.bytes = name;
            if (fields->seen >> fields->current & 1)
                return api_fail(task, API_INVALID_JSON, where, "The key \"%s\" comes twice.", name);
            fields->seen |= 1U << fields->current;
            return true;
        }
        if (!fields->skip_others)
            return api_fail(task, API_INVALID_REQUEST, where,
                            "There is no field \"%.*s\". The fields here are %s.",
                            API_QUOTED(where->key), list_names(fields->names, list));
        api_skip_value(fields->scan, &(ts_text){0});
    }
    return false;
}

bool api_require(const api_fields *fields, unsigned required) {
    unsigned missing = required & ~fields->seen;
    if (fields->scan->task->refused || !missing)
        return !fields->scan->task->refused;
    const char *name = fields->names[__builtin_ctz(missing)];
    api_where where = {.parent = fields->where.parent, .key = {name, strlen(name)}};
    return api_fail(fields->scan->task, API_INVALID_REQUEST, &where, "Add the field \"%s\".", name);
}

bool api_expect_array(api_scanner *scan, const api_where *where, const char *of) {
    return api_peek(scan) == '[' ||
           api_fail(scan->task, API_INVALID_REQUEST, where, "Expected an array of %s.", of);
}

bool api_read_number(api_scanner *scan, const api_where *where, double least, double most,
                     double *number) {
    char byte = api_peek(scan);
    if (api_begins_number(byte)) {
        if (!api_scan_number(scan, number))
            return false;
        if (*number >= least && *number <= most)
            return true;
    }
    return api_fail(scan->task, API_INVALID_REQUEST, where, "Expected a number from %g to %g%s.",
                    least, most, byte == '"' ? ", without quotes" : "");
}

bool api_read_flag(api_scanner *scan, const api_where *where, bool *flag) {
    char byte = api_peek(scan);
    *flag = byte == 't';
    if (byte == 't' || byte == 'f')
        return api_skip_value(scan, &(ts_text){0});
    return api_fail(scan->task, API_INVALID_REQUEST, where, "Expected true or false.");
}

bool api_read_id(api_scanner *scan, const api_where *where, ts_text *id) {
    char byte = api_peek(scan);
    if (byte == '"')
        return api_scan_string(scan, id);
    if (api_begins_number(byte) && api_skip_value(scan, id)) {
        size_t digits = 1;
        while (digits < id->length && id->bytes[digits] >= '0' && id->bytes[digits] <= '9')
            digits++;
        if (digits == id->length)
            return true;
    }
    return api_fail(scan->task, API_INVALID_REQUEST, where,
                    "Expected an id: a string, or an integer without a decimal point.");
}

/* ---- Options ---- */

/* While an option is parsed, jansson draws on the task's arena. Its lexer aborts the process if an
 * allocation fails, so a failure jumps out of it; the arena makes that free of leaks. */
typedef struct lease {
    ts_arena *arena;
    jmp_buf exhausted;
} lease;

static _Thread_local lease *current_lease;

static void *lend(size_t bytes) {
    if (!current_lease)
        return malloc(bytes);
    void *memory = ts_arena_take(current_lease->arena, bytes, 1);
    if (!memory)
        longjmp(current_lease->exhausted, 1);
    return memory;
}

static void take_back(void *memory) {
    if (!current_lease)
        free(memory);
}

void api_init(void) {
    json_set_alloc_funcs(lend, take_back);
    json_object_seed(0);
}

static json_t *load(api_task *task, ts_text text) {
    lease loan = {.arena = &task->arena};
    if (setjmp(loan.exhausted)) {
        current_lease = NULL;
        api_fail_with(task, api_refuse_memory());
        return NULL;
    }
    current_lease = &loan;
    json_t *value = json_loadb(text.bytes, text.length, JSON_DECODE_ANY, NULL);
    current_lease = NULL;
    return value;
}

/* The value lies in the task's arena, and is not to be released. NULL if it can be no option. */
static const json_t *read_option(api_scanner *scan) {
    ts_text text;
    return api_skip_value(scan, &text) && text.length <= OPTION_BYTES ? load(scan->task, text)
                                                                      : NULL;
}

static bool choose(api_task *task, const api_where *where, const json_t *value,
                   const char *const *names, unsigned *choice) {
    if (json_is_string(value)) {
        unsigned i =
            find_name(names, (ts_text){json_string_value(value), json_string_length(value)});
        if (names[i]) {
            *choice = i;
            return true;
        }
    }
    char list[LIST_BYTES];
    return api_fail(task, API_INVALID_REQUEST, where, "Expected one of %s.",
                    list_names(names, list));
}

bool api_read_choice(api_scanner *scan, const api_where *where, const char *const *names,
                     unsigned *choice) {
    return choose(scan->task, where, read_option(scan), names, choice);
}

bool api_read_choices(api_scanner *scan, const api_where *where, const char *const *names,
                      unsigned *choices) {
    const json_t *array = read_option(scan);
    char list[LIST_BYTES];
    if (!json_is_array(array))
        return api_fail(scan->task, API_INVALID_REQUEST, where, "Expected an array with any of %s.",
                        list_names(names, list));
    *choices = 0;
    for (api_where item = {.parent = where}; item.index < json_array_size(array); item.index++) {
        unsigned choice = 0;
        if (!choose(scan->task, &item, json_array_get(array, item.index), names, &choice))
            return false;
        *choices |= 1U << choice;
    }
    return true;
}
