/* Holds the API's scanner to jansson, for the unit test and the fuzzer. */
#ifndef TESTS_SUPPORT_JSON_AGREEMENT_H
#define TESTS_SUPPORT_JSON_AGREEMENT_H

#include "transship.h"

typedef enum json_verdict {
    JSON_BOTH_ACCEPT, /* with the same values, to the last bit */
    JSON_BOTH_REFUSE,
    JSON_NOT_COMPARED, /* a byte-order mark, a zero byte or deep nesting: they differ by design */
    JSON_DISAGREE,
} json_verdict;

json_verdict json_compare_readers(ts_text text);

#endif
