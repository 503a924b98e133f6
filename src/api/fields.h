/* The fields of an object, and their single values. Each reader refuses the task, with a pointer,
 * unless the value is as it expects. A list of names ends with NULL. */
#ifndef API_FIELDS_H
#define API_FIELDS_H

#include "api/scan.h"

/* Walks an object that may hold the named fields, once each:
 *
 *     for (api_fields fields = api_fields_of(scan, where, names); api_next_field(&fields);)
 *         read the value of names[fields.current], which lies at &fields.where;
 */
typedef struct api_fields {
    api_scanner *scan;
    const char *const *names;
    api_where where;
    unsigned current;
    unsigned seen;    /* a bit for each name */
    bool skip_others; /* rather than refuse them */
} api_fields;

api_fields api_fields_of(api_scanner *scan, const api_where *where, const char *const *names);
bool api_next_field(api_fields *fields);
/* Refuses the object unless it had each field whose bit is set in `required`. */
bool api_require(const api_fields *fields, unsigned required);

/* Refuses the task unless an array comes next; `of` says what it should hold. */
bool api_expect_array(api_scanner *scan, const api_where *where, const char *of);
bool api_read_number(api_scanner *scan, const api_where *where, double least, double most,
                     double *number);
bool api_read_flag(api_scanner *scan, const api_where *where, bool *flag);
/* A string, or the digits of an integer. It may last only until the next string. */
bool api_read_id(api_scanner *scan, const api_where *where, ts_text *id);

/* Options are small values of any shape, and go through jansson. */

/* Gives the position of a string in `names`. */
bool api_read_choice(api_scanner *scan, const api_where *where, const char *const *names,
                     unsigned *choice);
/* Sets a bit for each string of an array. */
bool api_read_choices(api_scanner *scan, const api_where *where, const char *const *names,
                      unsigned *choices);

#endif
