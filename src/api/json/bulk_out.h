/* Writing the items of a bulk list by hand. Each function writes one value between the JSON texts
 * `before` and `after`, which should be literals: a key, a bracket, a comma. */
#ifndef API_JSON_BULK_OUT_H
#define API_JSON_BULK_OUT_H

#include "api/json/output.h"
#include "base/decimal.h"

enum {
    API_ESCAPE_BYTES = 6 /* the most that one byte of text becomes */
};

TS_INLINE char *api_begin_value(api_output *out, const char *before, size_t bytes,
                                const char *after) {
    char *at = api_reserve(out, strlen(before) + bytes + strlen(after));
    return at ? mempcpy(at, before, strlen(before)) : NULL;
}

TS_INLINE void api_end_value(api_output *out, char *at, const char *after) {
    out->length = (size_t)((char *)mempcpy(at, after, strlen(after)) - out->bytes);
}

TS_INLINE void api_put(api_output *out, const char *json) {
    char *at = api_reserve(out, strlen(json));
    if (at)
        api_end_value(out, at, json);
}

/* As api_number writes it. */
TS_INLINE void api_put_number(api_output *out, const char *before, double number,
                              const char *after) {
    char *at = api_begin_value(out, before, TS_NUMBER_BYTES, after);
    if (at)
        api_end_value(out, ts_format_number(at, number), after);
}

/* Writes UTF-8 text without its quotes, and returns the end. */
TS_INLINE char *api_escape(char *at, const char *text, size_t length) {
    for (size_t i = 0; i < length; i++) {
        unsigned char byte = (unsigned char)text[i];
        if (byte < ' ') {
            at = mempcpy(at, byte < 16 ? "\\u000" : "\\u001", API_ESCAPE_BYTES - 1);
            byte = (unsigned char)"0123456789abcdef"[byte % 16];
        } else if (byte == '"' || byte == '\\') {
            *at++ = '\\';
        }
        *at++ = (char)byte;
    }
    return at;
}

TS_INLINE void api_put_string(api_output *out, const char *before, ts_text text,
                              const char *after) {
    char *at = api_begin_value(out, before, API_ESCAPE_BYTES * text.length + 2, after);
    if (!at)
        return;
    *at++ = '"';
    at = api_escape(at, text.bytes, text.length);
    *at++ = '"';
    api_end_value(out, at, after);
}

TS_INLINE void api_put_id(api_output *out, const char *before, const ts_id_list *ids, uint32_t item,
                          const char *after) {
    size_t length = ids->start ? ids->start[item + 1] - ids->start[item] : 0;
    char *at = api_begin_value(out, before, API_ESCAPE_BYTES * length + TS_NUMBER_BYTES, after);
    if (!at)
        return;
    *at++ = '"';
    at = ids->start ? api_escape(at, ids->text + ids->start[item], length)
                    : ts_format_count(at, ids->first + item);
    *at++ = '"';
    api_end_value(out, at, after);
}

#endif
