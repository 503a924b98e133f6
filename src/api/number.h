/* Doubles to decimal text and back, exactly. The usual magnitudes take integer arithmetic alone,
 * several times faster than the C library, which serves the rest. Needs the "C" locale. */
#ifndef API_NUMBER_H
#define API_NUMBER_H

#include "api/digits.h"
#include <math.h>
#include <stdbool.h>
#include <stddef.h>

/* ---- Writing: each may use API_NUMBER_BYTES at `out`, and returns the end of its text. ---- */

#define API_NUMBER_BYTES 48

/* For the two below, which take the usual cases themselves. */
char *api_format_long_count(char *out, uint64_t count);
char *api_format_real(char *out, double number);

API_INLINE char *api_format_count(char *out, uint64_t count) {
    if (count >= 100000000)
        return api_format_long_count(out, count);
    uint64_t word = api_split_digits((uint32_t)count);
    return api_store_digits(out, word, 8 - (unsigned)__builtin_ctzll(word | UINT64_C(1) << 56) / 8);
}

/* Text that reads back as the same double; "null" if it is not finite. Zero has no sign. */
API_INLINE char *api_format_number(char *out, double number) {
    double size = fabs(number);
    if (!(size < 0x1p63 && size == (double)(int64_t)size))
        return api_format_real(out, number);
    *out = '-';
    return api_format_count(out + (number < 0), (uint64_t)(int64_t)size);
}

/* ---- Reading ---- */

typedef struct api_decimal {
    uint64_t digits;
    int64_t exponent;
    bool negative;
    bool exact; /* whether the size is digits * 10^exponent */
} api_decimal;

API_INLINE const char *api_pass_exponent(const char *at, const char *end, api_decimal *number) {
    bool negative = at < end && *at == '-';
    const char *first = at + (negative || (at < end && *at == '+'));
    uint64_t power = 0;
    at = api_pass_digits(first, end, &power);
    if (at - first <= 4)
        number->exponent += negative ? -(int64_t)power : (int64_t)power;
    else
        number->exact = false;
    return at > first ? at : NULL;
}

/* The end of the JSON number at `at`, which is before `end`; NULL if there is none. */
API_INLINE const char *api_pass_decimal(const char *at, const char *end, api_decimal *number) {
    *number = (api_decimal){.negative = *at == '-'};
    const char *first = at + number->negative;
    at = api_pass_digits(first, end, &number->digits);
    if (at == first || (*first == '0') & (at - first > 1))
        return NULL;
    if (at < end && *at == '.') {
        const char *fraction = at + 1;
        at = api_pass_digits(fraction, end, &number->digits);
        number->exponent = fraction - at;
        if (at == fraction)
            return NULL;
        while (at - first > API_LARGEST_TEN && (*first == '0' || *first == '.'))
            first++;
    }
    number->exact = at - first <= API_LARGEST_TEN;
    return at < end && (*at | 0x20) == 'e' ? api_pass_exponent(at + 1, end, number) : at;
}

/* The double nearest to digits * 10^exponent; NaN if that takes more than 128 bits to find. */
double api_scale_digits(uint64_t digits, int64_t exponent);

/* The nearest double, or NaN where the C library is needed. */
API_INLINE double api_decimal_value(api_decimal number) {
    double size = !number.exact      ? NAN
                  : !number.exponent ? (double)number.digits
                                     : api_scale_digits(number.digits, number.exponent);
    return size * (1 - 2 * number.negative); /* signs are often random, and a branch would miss */
}

#endif
