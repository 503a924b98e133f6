#include "mw/vector.h"

#include "mw/tuning.h"
#include <math.h>

double ts_vector_dot(const double *x, const double *y, size_t count) {
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (size_t i = 0; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

double ts_vector_largest(const double *x, size_t count) {
    double largest = 0, poison = 0;
#pragma omp simd reduction(max : largest) reduction(+ : poison)
    for (size_t i = 0; i < count; i++) {
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
        poison += 0 * x[i];
    }
    return poison == 0 ? largest : INFINITY;
}

void ts_vector_scale(double *x, double factor, size_t count) {
    for (size_t i = 0; i < count; i++)
        x[i] *= factor;
}

void ts_vector_add(double *sum, double factor, const double *x, size_t count) {
    for (size_t i = 0; i < count; i++)
        sum[i] += factor * x[i];
}

/* Most terms vanish beside the largest, which is 1, and need no call. */
static double term(double exponent) {
    return exponent > TS_VANISHING_EXPONENT ? exp(exponent) : 0;
}

double ts_smooth_max(const double *q, size_t count, bool mirrored, double *weights) {
    double top = mirrored ? ts_vector_largest(q, count) : -INFINITY;
    for (size_t i = 0; !mirrored && i < count; i++)
        top = q[i] > top ? q[i] : top;
    double sum = 0;
    if (mirrored) {
        for (size_t i = 0; i < count; i++) {
            double near = term(fabs(q[i]) - top), far = term(-fabs(q[i]) - top);
            sum += near + far;
            weights[i] = copysign(near - far, q[i]);
        }
    } else {
        for (size_t i = 0; i < count; i++)
            sum += weights[i] = term(q[i] - top);
    }
    ts_vector_scale(weights, 1 / sum, count);
    return top + log(sum);
}
