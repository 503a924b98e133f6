#include "api/query.h"

#include <string.h>

bool api_next_parameter(ts_text *rest, ts_text *parameter) {
    while (rest->length) {
        const char *end = memchr(rest->bytes, '&', rest->length);
        *parameter = (ts_text){rest->bytes, end ? (size_t)(end - rest->bytes) : rest->length};
        size_t taken = parameter->length + (end != NULL);
        *rest = (ts_text){rest->bytes + taken, rest->length - taken};
        if (parameter->length)
            return true;
    }
    return false;
}

static int hex_digit(char c) {
    static const char digits[] = "0123456789abcdef0123456789ABCDEF";
    const char *found = c ? strchr(digits, c) : NULL;
    return found ? (int)(found - digits) % 16 : -1;
}

const char *api_parameter_value(api_task *task, ts_text parameter, const char *prefix) {
    size_t at = strlen(prefix);
    if (parameter.length < at || memcmp(parameter.bytes, prefix, at) != 0)
        return NULL;
    char *value = api_grow(task, NULL, 0, parameter.length, 1), *out = value;
    for (; value && at < parameter.length; at++) {
        int byte = parameter.bytes[at] == '+' ? ' ' : (unsigned char)parameter.bytes[at];
        if (byte == '%') {
            int high = at + 2 < parameter.length ? hex_digit(parameter.bytes[++at]) : -1;
            int low = high < 0 ? -1 : hex_digit(parameter.bytes[++at]);
            byte = low < 0 ? 0 : 16 * high + low;
        }
        if (!byte)
            return NULL;
        *out++ = (char)byte;
    }
    if (value)
        *out = '\0';
    return value;
}
