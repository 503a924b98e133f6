/* The fields of an object, and their values, whether these lie in a tree or in a bulk list. Each
 * reader refuses the task, with a pointer, unless the value is as it expects. A list of names ends
 * with NULL. */
#ifndef API_JSON_FIELDS_H
#define API_JSON_FIELDS_H

#include "api/json/bulk_in.h"

/* Walks an object that may hold the named fields, once each. The loop also ends on a refusal.
 *
 *     for (api_fields fields = api_fields_of(object, names); api_next_field(&fields);)
 *         read &fields.value, which is that of names[fields.current];
 */
typedef struct api_fields {
    api_value value;
    unsigned current;
    unsigned seen;    /* a bit for each name */
    bool skip_others; /* rather than refuse them */

    const char *const *names;
    api_tree tree; /* outside bulk lists */
    void *next_member;
    api_items items; /* within them */
} api_fields;

api_fields api_fields_of(const api_value *object, const char *const *names);
/* The same for a whole document. A fault in its syntax, anywhere, is refused before any field. */
api_fields api_fields_of_document(api_scanner *scan, const char *const *names);
bool api_next_field(api_fields *fields);
/* Turns to one field of an object outside bulk lists, ahead of its turn. False if it is absent. */
bool api_field_ahead(const api_fields *fields, unsigned field, api_value *value);
/* Refuses the object unless it had each field whose bit is set in `required`. */
bool api_require(const api_fields *fields, unsigned required);

/* Any number is a JSON_REAL. */
json_type api_type_of(const api_value *value);
/* `of` says what the array should hold. */
bool api_expect_array(const api_value *value, const char *of);
bool api_read_number(const api_value *value, double least, double most, double *number);
/* Passes a null, and is false for any other value. */
bool api_read_null(const api_value *value);
bool api_read_flag(const api_value *value, bool *flag);
/* A string, or the digits of a whole number. It lasts as long as `value` and `buffer` do. */
bool api_read_id(const api_value *value, char buffer[TS_ID_BUFFER], ts_text *id);
/* Gives the position of a string in `names`. */
bool api_read_choice(const api_value *value, const char *const *names, unsigned *choice);
/* Sets a bit for each string of an array. */
bool api_read_choices(const api_value *value, const char *const *names, unsigned *choices);

#endif
