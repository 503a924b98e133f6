/* UTF-8, and what it takes to turn UTF-16 into it. */
#ifndef TS_BASE_UTF8_H
#define TS_BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>

#define TS_LAST_CODE_POINT 0x10ffff

static inline bool ts_is_high_surrogate(unsigned unit) {
    return unit >> 10 == 0xd800 >> 10;
}

static inline bool ts_is_low_surrogate(unsigned unit) {
    return unit >> 10 == 0xdc00 >> 10;
}

static inline bool ts_is_surrogate(unsigned unit) {
    return ts_is_high_surrogate(unit) || ts_is_low_surrogate(unit);
}

/* Whether a byte continues a character rather than begins one. */
static inline bool ts_utf8_continues(char byte) {
    return (byte & 0xc0) == 0x80;
}

/* The length of the well-formed sequence of two to four bytes at `text`, or 0. */
static inline size_t ts_utf8_sequence(const char *text, size_t available) {
    const unsigned char *bytes = (const unsigned char *)text;
    size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4 || length > available)
        return 0;
    unsigned code = bytes[0] & 0x7fU >> length;
    for (size_t i = 1; i < length; i++) {
        if (!ts_utf8_continues(text[i]))
            return 0;
        code = code << 6 | (bytes[i] & 0x3fU);
    }
    unsigned least = length == 4 ? 0x10000 : length == 3 ? 0x800 : 0x80;
    return code < least || code > TS_LAST_CODE_POINT || ts_is_surrogate(code) ? 0 : length;
}

/* Writes a code point in one to four bytes, and returns their end. */
static inline char *ts_utf8_encode(char *out, unsigned code) {
    int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(more ? 0xff80U >> more | code >> 6 * more : code);
    while (more--)
        *out++ = (char)(0x80 | (code >> 6 * more & 0x3f));
    return out;
}

/* The code point of two UTF-16 units, or 0 if they are no surrogate pair. */
static inline unsigned ts_surrogate_pair(unsigned high, unsigned low) {
    if (!ts_is_high_surrogate(high) || !ts_is_low_surrogate(low))
        return 0;
    return 0x10000 + ((high & 0x3ff) << 10 | (low & 0x3ff));
}

#endif
