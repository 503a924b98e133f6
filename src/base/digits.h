/* Decimal digits, eight at a time in a 64-bit word. The lengths of amounts and ids vary at random,
 * and a loop over single digits would miss a branch for each. */
#ifndef TS_BASE_DIGITS_H
#define TS_BASE_DIGITS_H

#include <endian.h>
#include <stdint.h>
#include <string.h>

#define TS_INLINE static inline __attribute__((always_inline))
#define TS_EACH_BYTE(byte) (UINT64_C(0x0101010101010101) * (byte))

enum {
    TS_LARGEST_TEN = 19, /* 10^19 fits 64 bits */
};
extern const uint64_t TS_TENS[TS_LARGEST_TEN + 1];

/* The first digit is in the lowest byte. Neighbours are joined into twos, fours and an eight. */
TS_INLINE uint64_t ts_join_digits(uint64_t word) {
    word = (word * 10 + (word >> 8)) & UINT64_C(0x00ff00ff00ff00ff);
    word = (word * 100 + (word >> 16)) & UINT64_C(0x0000ffff0000ffff);
    return (word * 10000 + (word >> 32)) & UINT32_MAX;
}

/* The reverse, for a value under 10^8. Multiplying and shifting divides every part at once. */
TS_INLINE uint64_t ts_split_digits(uint32_t value) {
    uint64_t word = value / 10000 | (uint64_t)(value % 10000) << 32;
    uint64_t high = word * 5243 >> 19 & UINT64_C(0x0000007f0000007f);
    word = high | (word - 100 * high) << 16;
    high = word * 103 >> 10 & UINT64_C(0x000f000f000f000f);
    return high | (word - 10 * high) << 8;
}

/* Passes the digits at `at`, if any, and appends them to `value`, which may wrap. */
TS_INLINE const char *ts_pass_digits(const char *at, const char *end, uint64_t *value) {
    for (uint64_t word; end - at >= 8; at += 8) {
        memcpy(&word, at, 8);
        word = le64toh(word) ^ TS_EACH_BYTE('0');
        /* A carry between bytes comes only after one that is no digit. */
        uint64_t others = (word | (word + TS_EACH_BYTE(0x80 - 10))) & TS_EACH_BYTE(0x80);
        if (others) {
            unsigned count = (unsigned)__builtin_ctzll(others) / 8;
            *value = *value * TS_TENS[count] + ts_join_digits(word << 8 << (56 - 8 * count));
            return at + count;
        }
        *value = *value * TS_TENS[8] + ts_join_digits(word);
    }
    for (unsigned digit; at < end && (digit = (unsigned)(*at - '0')) <= 9; at++)
        *value = *value * 10 + digit;
    return at;
}

/* Writes the last `count` digits of a split word, from 1 to 8. Uses eight bytes at `out`. */
TS_INLINE char *ts_store_digits(char *out, uint64_t word, unsigned count) {
    word = htole64((word | TS_EACH_BYTE('0')) >> (64 - 8 * count));
    memcpy(out, &word, 8);
    return out + count;
}

#endif
