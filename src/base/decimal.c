#include "base/decimal.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

__extension__ typedef unsigned __int128 wide;

enum {
    FRACTION_BITS = 52,
    EXPONENT_BIAS = 1023,
    LARGEST_FIVE = 27, /* 5^27 fits 64 bits */
    /* No halfway point between doubles has more, so later digits count only as zero or not. */
    DECIDING_DIGITS = 768,
};

const uint64_t TS_TENS[TS_LARGEST_TEN + 1] = {
    (uint64_t)1e0,  (uint64_t)1e1,  (uint64_t)1e2,  (uint64_t)1e3,  (uint64_t)1e4,
    (uint64_t)1e5,  (uint64_t)1e6,  (uint64_t)1e7,  (uint64_t)1e8,  (uint64_t)1e9,
    (uint64_t)1e10, (uint64_t)1e11, (uint64_t)1e12, (uint64_t)1e13, (uint64_t)1e14,
    (uint64_t)1e15, (uint64_t)1e16, (uint64_t)1e17, (uint64_t)1e18, (uint64_t)1e19,
};

/* Up to 5^19. The remainder spares GCC a shift check, and the false warning that comes with it. */
static uint64_t small_five_to(int power) {
    return TS_TENS[power] >> (unsigned)power % 64;
}

/* Up to 5^38. */
static wide five_to(int power) {
    return (wide)small_five_to(power / 2) * small_five_to(power - power / 2);
}

static int digit_count(uint64_t count) {
    int estimate = (64 - __builtin_clzll(count | 1)) * 1233 >> 12; /* 1233 / 4096 is log10(2) */
    return estimate + ((count | 1) >= TS_TENS[estimate]);
}

char *ts_format_long_count(char *out, uint64_t count) {
    uint64_t eight = TS_TENS[8], high = count / eight, top = high / eight;
    int length = digit_count(count);
    if (top)
        out = ts_store_digits(out, ts_split_digits((uint32_t)top), (unsigned)length - 16);
    out = ts_store_digits(out, ts_split_digits((uint32_t)(high % eight)),
                          top ? 8 : (unsigned)length - 8);
    return ts_store_digits(out, ts_split_digits((uint32_t)(count % eight)), 8);
}

/* The fewest digits such that digits / 10^places is nearer to `number` than to any other double.
 * `number` is not whole and at least 2^-46, so that its scaled neighbours fit 128 bits. */
static uint64_t shortest_digits(double number, int *places) {
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    int exponent = (int)(bits >> FRACTION_BITS) - EXPONENT_BIAS;
    uint64_t fraction = bits & ((UINT64_C(1) << FRACTION_BITS) - 1);
    /* Scaled to 17 or 18 digits, in units of a quarter of the last bit. */
    *places = 16 - (((exponent + 4096) * 1233 >> 12) - 1233);
    int shift = FRACTION_BITS + 2 - exponent - *places;
    wide quarter = five_to(*places);
    wide scaled = quarter * 4 * (fraction | UINT64_C(1) << FRACTION_BITS);
    uint64_t below = (uint64_t)((scaled - (fraction ? 2 : 1) * quarter) >> shift);
    uint64_t highest = (uint64_t)((scaled + 2 * quarter - 1) >> shift);
    uint64_t doubled = (uint64_t)(scaled >> (shift - 1));
    for (; highest / 10000 > below / 10000; *places -= 4)
        highest /= 10000, below /= 10000, doubled /= 10000;
    for (; highest / 10 > below / 10; *places -= 1)
        highest /= 10, below /= 10, doubled /= 10;
    uint64_t nearest = (doubled + 1) / 2;
    return nearest <= below ? below + 1 : nearest > highest ? highest : nearest;
}

static char *format_fraction(char *out, double number) {
    int places;
    uint64_t digits = shortest_digits(number, &places);
    int before = digit_count(digits) - places;
    if (before <= 0 && before > -5) {
        memset(out, '0', 8);
        out[1] = '.';
        return ts_format_count(out + 2 - before, digits);
    }
    char *end = ts_format_count(out + 1, digits);
    int leading = before > 0 ? before : 1;
    memmove(out, out + 1, (size_t)leading);
    out[leading] = '.';
    if (before > 0)
        return end;
    end -= digits < 10;
    *end++ = 'e';
    *end++ = '-';
    return ts_format_count(end, (uint64_t)(1 - (int64_t)before));
}

static char *format_extreme(char *out, double number) {
    int length = snprintf(out, TS_NUMBER_BYTES - 1, "%.15g", number);
    if (strtod(out, NULL) != number)
        length = snprintf(out, TS_NUMBER_BYTES - 1, "%.17g", number);
    return out + length;
}

char *ts_format_real(char *out, double number) {
    if (!isfinite(number))
        return stpcpy(out, "null");
    *out = '-';
    out += number < 0;
    number = fabs(number);
    if (number >= 0x1p-46 && number < 0x1p63)
        return format_fraction(out, number);
    return format_extreme(out, number);
}

/* digits / 10^places: 62 or 63 bits of the quotient, the last set if anything was left over, round
 * as the exact quotient does. */
static double divide(uint64_t digits, int places) {
    uint64_t divisor = (uint64_t)five_to(places);
    int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
    wide dividend = (wide)digits << shift;
    uint64_t quotient = (uint64_t)(dividend / divisor);
    quotient |= (wide)quotient * divisor != dividend;
    uint64_t scale_bits = (uint64_t)(EXPONENT_BIAS - shift - places) << FRACTION_BITS;
    double scale;
    memcpy(&scale, &scale_bits, sizeof scale);
    return (double)(int64_t)quotient * scale;
}

double ts_scale_digits(uint64_t digits, int64_t exponent) {
    if (exponent > TS_LARGEST_TEN || exponent < -LARGEST_FIVE)
        return NAN;
    if (exponent >= 0 || digits == 0)
        return digits ? (double)((wide)digits * TS_TENS[exponent]) : 0;
    return divide(digits, (int)-exponent);
}

/* The digits of both parts, as one whole number, times 10^exponent. Written without a decimal
 * point, it reads the same to strtod in every locale. */
static double ask_c_library(const ts_text parts[2], int64_t exponent) {
    char text[DECIDING_DIGITS + TS_NUMBER_BYTES] = "0";
    size_t length = 1;
    bool dropped = false;
    for (const ts_text *part = parts; part < parts + 2; part++) {
        for (size_t i = 0; i < part->length; i++) {
            if (length > DECIDING_DIGITS) {
                dropped |= part->bytes[i] != '0';
                exponent++;
            } else if (length > 1 || part->bytes[i] != '0') {
                text[length++] = part->bytes[i];
            }
        }
    }
    snprintf(text + length, sizeof text - length, "%de%" PRId64, dropped, exponent - 1);
    return strtod(text, NULL);
}

double ts_nearest_double(ts_text whole, ts_text fraction, int64_t exponent) {
    exponent -= (int64_t)fraction.length;
    double value = NAN;
    if (whole.length + fraction.length <= TS_LARGEST_TEN) {
        uint64_t digits = 0;
        ts_pass_digits(whole.bytes, whole.bytes + whole.length, &digits);
        ts_pass_digits(fraction.bytes, fraction.bytes + fraction.length, &digits);
        if (digits >> FRACTION_BITS == 0 && exponent <= 0 && exponent >= -TS_LARGEST_TEN)
            return (double)digits / (double)TS_TENS[-exponent]; /* both exact, so rounded once */
        value = ts_scale_digits(digits, exponent);
    }
    return isnan(value) ? ask_c_library((ts_text[]){whole, fraction}, exponent) : value;
}
