/* Unlike fmin and fmax, these are one instruction each, and vectorise. */
#ifndef TS_BASE_NUMBERS_H
#define TS_BASE_NUMBERS_H

static inline double ts_min(double a, double b) {
    return a < b ? a : b;
}

static inline double ts_max(double a, double b) {
    return a > b ? a : b;
}

static inline float ts_minf(float a, float b) {
    return a < b ? a : b;
}

static inline float ts_maxf(float a, float b) {
    return a > b ? a : b;
}

#endif
