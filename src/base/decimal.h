/* Doubles to decimal text and back, exactly. The usual magnitudes take integer arithmetic alone,
 * several times faster than the C library, which serves the rest. */
#ifndef TS_BASE_DECIMAL_H
#define TS_BASE_DECIMAL_H

#include "base/digits.h"
#include "transship.h"
#include <math.h>

/* ---- Writing: each may use TS_NUMBER_BYTES at `out`, and returns the end of its text. ---- */

#define TS_NUMBER_BYTES 48

/* For the two below, which take the usual cases themselves. */
char *ts_format_long_count(char *out, uint64_t count);
char *ts_format_real(char *out, double number);

TS_INLINE char *ts_format_count(char *out, uint64_t count) {
    if (count >= 100000000)
        return ts_format_long_count(out, count);
    uint64_t word = ts_split_digits((uint32_t)count);
    return ts_store_digits(out, word, 8 - (unsigned)__builtin_ctzll(word | UINT64_C(1) << 56) / 8);
}

/* Text that reads back as the same double; "null" if it is not finite. Zero has no sign. Beyond the
 * usual magnitudes it needs the "C" locale. */
TS_INLINE char *ts_format_number(char *out, double number) {
    double size = fabs(number);
    if (!(size < 0x1p63 && size == (double)(int64_t)size))
        return ts_format_real(out, number);
    *out = '-';
    return ts_format_count(out + (number < 0), (uint64_t)(int64_t)size);
}

/* An id that is a number. */
static inline ts_text ts_format_whole(uint64_t value, char buffer[TS_ID_BUFFER]) {
    return (ts_text){buffer, (size_t)(ts_format_count(buffer, value) - buffer)};
}

/* ---- Reading, the same in every locale ---- */

/* Digits only, at most 19 of them. */
static inline bool ts_parse_whole(ts_text text, uint64_t *value) {
    if (text.length == 0 || text.length > TS_LARGEST_TEN)
        return false;
    const char *end = text.bytes + text.length;
    uint64_t sum = 0;
    if (ts_pass_digits(text.bytes, end, &sum) != end)
        return false;
    *value = sum;
    return true;
}

/* The same without leading zeros, so that the number prints as `text`. */
static inline bool ts_parse_canonical(ts_text text, uint64_t *value) {
    return ts_parse_whole(text, value) && (text.length == 1 || text.bytes[0] != '0');
}

/* The double nearest to `whole`.`fraction` * 10^exponent, which may be infinite. Both texts are
 * digits alone, of any length. */
double ts_nearest_double(ts_text whole, ts_text fraction, int64_t exponent);

/* The rest reads long lists of numbers in JSON's notation, in one pass and without calls. */

typedef struct ts_decimal {
    uint64_t digits;
    int64_t exponent;
    bool negative;
    bool exact; /* whether the size is digits * 10^exponent */
} ts_decimal;

TS_INLINE const char *ts_pass_exponent(const char *at, const char *end, ts_decimal *number) {
    bool negative = at < end && *at == '-';
    const char *first = at + (negative || (at < end && *at == '+'));
    uint64_t power = 0;
    at = ts_pass_digits(first, end, &power);
    if (at - first <= 4)
        number->exponent += negative ? -(int64_t)power : (int64_t)power;
    else
        number->exact = false;
    return at > first ? at : NULL;
}

/* The end of the JSON number at `at`, which is before `end`; NULL if there is none. */
TS_INLINE const char *ts_pass_decimal(const char *at, const char *end, ts_decimal *number) {
    *number = (ts_decimal){.negative = *at == '-'};
    const char *first = at + number->negative;
    at = ts_pass_digits(first, end, &number->digits);
    if (at == first || (*first == '0') & (at - first > 1))
        return NULL;
    if (at < end && *at == '.') {
        const char *fraction = at + 1;
        at = ts_pass_digits(fraction, end, &number->digits);
        number->exponent = fraction - at;
        if (at == fraction)
            return NULL;
        while (at - first > TS_LARGEST_TEN && (*first == '0' || *first == '.'))
            first++;
    }
    number->exact = at - first <= TS_LARGEST_TEN;
    return at < end && (*at | 0x20) == 'e' ? ts_pass_exponent(at + 1, end, number) : at;
}

/* The double nearest to digits * 10^exponent; NaN if that takes more than 128 bits to find. */
double ts_scale_digits(uint64_t digits, int64_t exponent);

/* The nearest double, or NaN where the C library is needed. */
TS_INLINE double ts_decimal_value(ts_decimal number) {
    double size = !number.exact      ? NAN
                  : !number.exponent ? (double)number.digits
                                     : ts_scale_digits(number.digits, number.exponent);
    return size * (1 - 2 * number.negative); /* signs are often random, and a branch would miss */
}

#endif
