/* Doubles to decimal text and back, exactly. The usual magnitudes take integer arithmetic alone,
 * several times faster than the C library, which serves the rest. Needs the "C" locale. */
#ifndef API_NUMBER_H
#define API_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define API_NUMBER_BYTES 48

/* These may use API_NUMBER_BYTES at `out`, write no terminator, and return the end of the text. */
char *api_format_count(char *out, uint64_t count);
/* Text that reads back as the same double; "null" if it is not finite. Zero has no sign. */
char *api_format_number(char *out, double number);

/* Sets `number` to the double nearest to digits * 10^exponent, or returns false if that takes
 * more than 128 bits to find. */
bool api_decimal_value(uint64_t digits, int64_t exponent, double *number);

#endif
