/* One source for two instruction sets.
 *
 * A kernel is a TS_KERNEL function, called plainly for the portable path and from a TS_AVX2
 * wrapper for the other. Both do the same operations in the same order, so their results agree
 * bit for bit. */
#ifndef TS_BASE_SIMD_H
#define TS_BASE_SIMD_H

#include <stdbool.h>

enum {
    TS_SIMD_WIDTH = 8
};
typedef float ts_floats __attribute__((vector_size(4 * TS_SIMD_WIDTH), aligned(4), may_alias));

#define TS_KERNEL static inline __attribute__((always_inline))

#ifdef __x86_64__
#include <xmmintrin.h>
#define TS_AVX2 static __attribute__((target("avx2"), noinline))

static inline bool ts_has_avx2(void) {
    return __builtin_cpu_supports("avx2");
}

/* Currents fade to subnormal numbers far from their sources, and those are slow. Returns the
 * calling thread's former mode, for ts_restore_subnormals. */
static inline unsigned ts_flush_subnormals(void) {
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | 0x8040);
    return mode;
}

static inline void ts_restore_subnormals(unsigned mode) {
    _mm_setcsr(mode);
}
#else
#define TS_AVX2 static

static inline bool ts_has_avx2(void) {
    return false;
}

static inline unsigned ts_flush_subnormals(void) {
    return 0;
}

static inline void ts_restore_subnormals(unsigned mode) {
    (void)mode;
}
#endif

#endif
