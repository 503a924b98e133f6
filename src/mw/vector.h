/* The basic vector operations that this folder is written in. */
#ifndef TS_MW_VECTOR_H
#define TS_MW_VECTOR_H

#include <stdbool.h>
#include <stddef.h>

static inline double ts_vector_sign(double value) {
    return (double)((value > 0) - (value < 0));
}

double ts_vector_dot(const double *x, const double *y, size_t count);
/* |x|∞, or INFINITY if any value is not finite. */
double ts_vector_largest(const double *x, size_t count);
void ts_vector_scale(double *x, double factor, size_t count);
/* sum += factor · x */
void ts_vector_add(double *sum, double factor, const double *x, size_t count);

/* ln Σ exp(q), with its gradient in `weights`. `mirrored` takes the sum over q and -q, and gives
 * each value the difference of its two weights. */
double ts_smooth_max(const double *q, size_t count, bool mirrored, double *weights);

#endif
