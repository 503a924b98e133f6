/* A sum that also keeps what each addition rounds away: about 30 digits in all. */
#ifndef TS_BASE_TOTAL_H
#define TS_BASE_TOTAL_H

#include <math.h>
#include <stdint.h>

typedef struct ts_total {
    double sum, lost;
} ts_total;

static inline void ts_total_add(ts_total *to, double value) {
    double sum = to->sum + value, added = sum - to->sum;
    to->lost += (to->sum - (sum - added)) + (value - added);
    to->sum = sum;
}

/* `count` is less than 2^62 in size. */
static inline void ts_total_add_product(ts_total *to, int64_t count, double value) {
    double most = (double)count, rest = (double)(count - (int64_t)most), product = most * value;
    ts_total_add(to, product);
    to->lost += fma(most, value, -product) + rest * value;
}

static inline double ts_total_value(ts_total of) {
    return of.sum + of.lost;
}

#endif
