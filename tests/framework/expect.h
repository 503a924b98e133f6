/* cmocka, and assertions that show their numbers and that NaN cannot pass. */
#ifndef TESTS_FRAMEWORK_EXPECT_H
#define TESTS_FRAMEWORK_EXPECT_H

#include "instance.h"
#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include <cmocka.h>

/* Up to a relative 1e-9. */
static inline void expect_at_most(double left, double right, const char *text, const char *file,
                                  int line) {
    if (left <= right + 1e-9 * fabs(right))
        return;
    print_error("%s: %.17g > %.17g\n", text, left, right);
    _fail(file, line);
}

#define assert_at_most(left, right)                                                                \
    expect_at_most((left), (right), #left " <= " #right, __FILE__, __LINE__)
#define assert_ok(call) assert_int_equal((call), TS_OK)

#define assert_refused(call, expected, error, words)                                               \
    do {                                                                                           \
        assert_int_equal((call), (expected));                                                      \
        assert_int_equal((error).code, (expected));                                                \
        assert_non_null(strstr((error).message, (words)));                                         \
    } while (0)

/* A stop that is requested from poll number `after` on. */
typedef struct countdown {
    unsigned long after, polls;
} countdown;

static inline bool countdown_over(void *context) {
    countdown *timer = context;
    return timer->polls++ >= timer->after;
}

#endif
