#include "api/json/fields.h"

#include <math.h>
#include <string.h>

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

static const char *list_names(const char *const *names) {
    const char *list = "";
    for (unsigned i = 0; list && names[i]; i++)
        list = json_string_value(api_format("%s%s\"%s\"", list, i ? ", " : "", names[i]));
    return list ? list : "";
}

static ts_text text_of(const json_t *string) {
    return (ts_text){json_string_value(string), json_string_length(string)};
}

/* Makes `value` the child of a tree, and takes the scanner to it if it was set aside. */
static void turn_to(api_value *value, const json_t *child) {
    const char *text = api_set_aside_text(value->scan, child);
    value->json = text ? NULL : child;
    if (text)
        api_seek(value->scan, text);
}

json_type api_type_of(const api_value *value) {
    if (value->json)
        return json_is_number(value->json) ? JSON_REAL : json_typeof(value->json);
    char byte = api_peek(value->scan);
    return api_begins_number(byte) ? JSON_REAL
           : byte == '"'           ? JSON_STRING
           : byte == '{'           ? JSON_OBJECT
           : byte == '['           ? JSON_ARRAY
           : byte == 't'           ? JSON_TRUE
           : byte == 'f'           ? JSON_FALSE
                                   : JSON_NULL;
}

/* ---- Objects ---- */

api_fields api_fields_of(const api_value *object, const char *const *names) {
    api_fields fields = {.names = names, .value = {object->scan, .where.parent = &object->where}};
    if (api_type_of(object) != JSON_OBJECT) {
        api_fail(object->scan->task, API_INVALID_REQUEST, &object->where,
                 "Expected an object. Its fields are %s.", list_names(names));
    } else if (object->in_bulk) {
        fields.items = api_items_of(object);
    } else {
        fields.tree = api_load_tree(object->scan);
        fields.next_member = json_object_iter(fields.tree.json);
    }
    return fields;
}

api_fields api_fields_of_document(api_scanner *scan, const char *const *names) {
    static const api_where root;
    if (api_peek(scan) != '{') {
        api_scanner whole = *scan;
        api_skip(&whole);
        api_expect_end(&whole);
    }
    api_fields fields = api_fields_of(&(api_value){.scan = scan}, names);
    fields.value.where.parent = &root;
    api_expect_end(scan);
    return fields;
}

static bool next_member(api_fields *fields) {
    api_value *value = &fields->value;
    if (api_refused(value->scan->task))
        return false;
    if (!fields->tree.json) {
        bool more = api_next_item(&fields->items);
        *value = fields->items.item;
        return more;
    }
    void *member = fields->next_member;
    if (member) {
        value->where.key =
            (ts_text){json_object_iter_key(member), json_object_iter_key_len(member)};
        turn_to(value, json_object_iter_value(member));
        fields->next_member = json_object_iter_next(fields->tree.json, member);
    } else if (fields->tree.repeated_key) {
        value->where.key = text_of(fields->tree.repeated_key);
        api_fail(value->scan->task, API_INVALID_JSON, &value->where,
                 "The key \"%.*s\" comes twice.", API_QUOTED(value->where.key));
    }
    return member != NULL;
}

bool api_next_field(api_fields *fields) {
    api_task *task = fields->value.scan->task;
    api_where *where = &fields->value.where;
    while (next_member(fields)) {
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
                            API_QUOTED(where->key), list_names(fields->names));
        if (fields->value.in_bulk)
            api_skip(fields->value.scan);
    }
    return false;
}

bool api_field_ahead(const api_fields *fields, unsigned field, api_value *value) {
    const char *name = fields->names[field];
    const json_t *child = json_object_get(fields->tree.json, name);
    if (!child || api_refused(fields->value.scan->task))
        return false;
    *value = fields->value;
    value->where.key = (ts_text){name, strlen(name)};
    turn_to(value, child);
    return true;
}

bool api_require(const api_fields *fields, unsigned required) {
    api_task *task = fields->value.scan->task;
    unsigned missing = required & ~fields->seen;
    if (!missing)
        return !api_refused(task);
    const char *name = fields->names[__builtin_ctz(missing)];
    api_where where = {.parent = fields->value.where.parent, .key = {name, strlen(name)}};
    return api_fail(task, API_INVALID_REQUEST, &where, "Add the field \"%s\".", name);
}

/* ---- Single values ---- */

bool api_expect_array(const api_value *value, const char *of) {
    return api_type_of(value) == JSON_ARRAY ||
           api_fail(value->scan->task, API_INVALID_REQUEST, &value->where,
                    "Expected an array of %s.", of);
}

bool api_read_number(const api_value *value, double least, double most, double *number) {
    json_type type = api_type_of(value);
    if (type == JSON_REAL) {
        if (value->json)
            *number = json_number_value(value->json);
        else if (!api_scan_number(value->scan, number))
            return false;
        if (*number >= least && *number <= most)
            return true;
    }
    return api_fail(value->scan->task, API_INVALID_REQUEST, &value->where,
                    "Expected a number from %g to %g%s.", least, most,
                    type == JSON_STRING ? ", without quotes" : "");
}

bool api_read_null(const api_value *value) {
    return api_type_of(value) == JSON_NULL && (value->json || api_skip(value->scan).length);
}

bool api_read_flag(const api_value *value, bool *flag) {
    json_type type = api_type_of(value);
    *flag = type == JSON_TRUE;
    if (type != JSON_TRUE && type != JSON_FALSE)
        return api_fail(value->scan->task, API_INVALID_REQUEST, &value->where,
                        "Expected true or false.");
    return value->json || api_skip(value->scan).length;
}

static bool read_string(const api_value *value, ts_text *text) {
    if (!value->json)
        return api_scan_string(value->scan, text);
    *text = text_of(value->json);
    return true;
}

static bool is_integer(ts_text number) {
    size_t digits = 1;
    while (digits < number.length && number.bytes[digits] >= '0' && number.bytes[digits] <= '9')
        digits++;
    return digits == number.length;
}

/* An integer keeps its digits, however many. Any other number must be whole, and too small to have
 * been rounded. */
static bool read_numeric_id(const api_value *value, char buffer[TS_ID_BUFFER], ts_text *id) {
    if (json_is_integer(value->json)) {
        json_int_t integer = json_integer_value(value->json);
        int length = snprintf(buffer, TS_ID_BUFFER, "%" JSON_INTEGER_FORMAT, integer);
        *id = (ts_text){buffer, (size_t)length};
        return true;
    }
    if (!value->json && is_integer(*id = api_skip(value->scan)))
        return true;
    const json_t *real = value->json ? value->json : api_load_scalar(value->scan, *id);
    double number = json_real_value(real);
    if (!real || fabs(number) >= 0x1p53 || number != trunc(number))
        return false;
    *id = (ts_text){buffer, (size_t)snprintf(buffer, TS_ID_BUFFER, "%lld", (long long)number)};
    return true;
}

bool api_read_id(const api_value *value, char buffer[TS_ID_BUFFER], ts_text *id) {
    json_type type = api_type_of(value);
    if (type == JSON_STRING)
        return read_string(value, id);
    return (type == JSON_REAL && read_numeric_id(value, buffer, id)) ||
           api_fail(value->scan->task, API_INVALID_REQUEST, &value->where,
                    "Expected an id: a string, or a whole number.");
}

bool api_read_choice(const api_value *value, const char *const *names, unsigned *choice) {
    ts_text word;
    if (api_type_of(value) == JSON_STRING && read_string(value, &word)) {
        unsigned position = find_name(names, word);
        if (names[position]) {
            *choice = position;
            return true;
        }
    }
    return api_fail(value->scan->task, API_INVALID_REQUEST, &value->where, "Expected one of %s.",
                    list_names(names));
}

bool api_read_choices(const api_value *value, const char *const *names, unsigned *choices) {
    const json_t *words = api_type_of(value) == JSON_ARRAY ? api_load_tree(value->scan).json : NULL;
    if (!words || json_array_size(words) > API_MOST_WORDS)
        return api_fail(value->scan->task, API_INVALID_REQUEST, &value->where,
                        "Expected an array with any of %s%s.", list_names(names),
                        words ? ", without so many repeats" : "");
    *choices = 0;
    api_value word = {value->scan, .where.parent = &value->where};
    for (unsigned choice = 0; word.where.index < json_array_size(words); word.where.index++) {
        turn_to(&word, json_array_get(words, word.where.index));
        if (!api_read_choice(&word, names, &choice))
            return false;
        *choices |= 1U << choice;
    }
    return true;
}
