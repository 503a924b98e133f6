/* Currents are pushed up the elimination order, then potentials are pulled down it. */
#include "index/laplacian/approximator.h"

#include "base/simd.h"

/* Calls a strip's kernel with its length as a constant, where that lets the loop unroll. */
#define WITH_LENGTH(length, kernel, ...)                                                           \
    switch (length) {                                                                              \
    case 1:                                                                                        \
        kernel(1, __VA_ARGS__);                                                                    \
        break;                                                                                     \
    case 2:                                                                                        \
        kernel(2, __VA_ARGS__);                                                                    \
        break;                                                                                     \
    case 3:                                                                                        \
        kernel(3, __VA_ARGS__);                                                                    \
        break;                                                                                     \
    case 4:                                                                                        \
        kernel(4, __VA_ARGS__);                                                                    \
        break;                                                                                     \
    default:                                                                                       \
        kernel(length, __VA_ARGS__);                                                               \
    }

TS_KERNEL void push_strip(size_t length, size_t count, const uint32_t *nodes, const float *values,
                          float *x) {
    for (; count--; nodes += length + 1, values += length + 1) {
        __builtin_prefetch(nodes + TS_STRIP_PREFETCH);
        __builtin_prefetch(values + TS_STRIP_PREFETCH);
        float current = x[nodes[0]];
#pragma GCC unroll 4
        for (size_t i = 1; i <= length; i++)
            x[nodes[i]] += values[i] * current;
    }
}

/* `stride` is 1 to go through the strip from `nodes` on, or -1 to go back from there. */
TS_KERNEL void pull_strip(size_t length, size_t count, ptrdiff_t stride, const uint32_t *nodes,
                          const float *values, const float *demand, float *x) {
    ptrdiff_t ahead = stride * TS_STRIP_PREFETCH;
    stride *= (ptrdiff_t)length + 1;
    for (ptrdiff_t at = 0; count--; at += stride) {
        const uint32_t *node = nodes + at;
        const float *value = values + at;
        __builtin_prefetch(node + ahead);
        __builtin_prefetch(value + ahead);
        float potential = value[0] * demand[node[0]];
#pragma GCC unroll 4
        for (size_t i = 1; i <= length; i++)
            potential += value[i] * x[node[i]];
        x[node[0]] = potential;
    }
}

TS_KERNEL void push_panel(ts_step step, const uint32_t *nodes, const float *values, float *x) {
    float current[TS_PANEL_WIDTH], *own = x + nodes[0];
    for (uint32_t k = 0; k < step.width; k++) {
        current[k] = own[k];
        own[k] = 0;
    }
    const ts_floats *tile = (const ts_floats *)values;
    for (uint32_t row = 0; row < step.length; row += TS_SIMD_WIDTH, tile += step.width) {
        ts_floats even = {0}, odd = {0};
        uint32_t k = 0;
        for (; k + 1 < step.width; k += 2) {
            even += tile[k] * current[k];
            odd += tile[k + 1] * current[k + 1];
        }
        if (k < step.width)
            even += tile[k] * current[k];
        even += odd;
#pragma GCC unroll 8
        for (uint32_t place = 0; place < TS_SIMD_WIDTH; place++)
            x[nodes[row + place]] += even[place];
    }
}

TS_KERNEL float total(const ts_floats *floats) {
    typedef float half __attribute__((vector_size(16)));
    ts_floats all = *floats;
    half sum = (half){all[0], all[1], all[2], all[3]} + (half){all[4], all[5], all[6], all[7]};
    return (sum[0] + sum[2]) + (sum[1] + sum[3]);
}

TS_KERNEL void pull_panel(ts_step step, const uint32_t *nodes, const float *values, float *x,
                          float *buffer) {
    float *own = x + nodes[0];
    for (uint32_t k = 0; k < step.width; k++)
        own[k] *= values[step.length * step.width + k];
    ts_floats *known = (ts_floats *)buffer;
    uint32_t tile_count = step.length / TS_SIMD_WIDTH;
    for (uint32_t t = 0; t < tile_count; t++, nodes += TS_SIMD_WIDTH)
        known[t] = (ts_floats){x[nodes[0]], x[nodes[1]], x[nodes[2]], x[nodes[3]],
                               x[nodes[4]], x[nodes[5]], x[nodes[6]], x[nodes[7]]};
    /* Four columns at a time; the last four may overlap those before. */
    for (uint32_t next = 0; next < step.width; next += 4) {
        uint32_t k = next + 4 > step.width ? step.width - 4 : next;
        const ts_floats *tile = (const ts_floats *)values + k;
        ts_floats sums[4] = {{0}};
        for (uint32_t t = 0; t < tile_count; t++, tile += step.width) {
#pragma GCC unroll 4
            for (uint32_t i = 0; i < 4; i++)
                sums[i] += tile[i] * known[t];
        }
#pragma GCC unroll 4
        for (uint32_t i = 0; i < 4; i++)
            own[k + i] = total(&sums[i]);
    }
}

TS_KERNEL void solve(const ts_approximator *approximator, float *x, float *buffer) {
    for (uint32_t s = 0; s < approximator->step_count; s++) {
        ts_step step = approximator->steps[s];
        const uint32_t *nodes = approximator->nodes + step.first_node;
        const float *values = approximator->values + step.first_value;
        if (step.width)
            push_panel(step, nodes, values, x);
        else
            WITH_LENGTH(step.length, push_strip, step.count, nodes, values, x)
    }
    for (uint32_t s = approximator->step_count; s--;) {
        ts_step step = approximator->steps[s];
        size_t last = (size_t)(step.count - 1) * (step.length + 1);
        const uint32_t *nodes = approximator->nodes + step.first_node + last;
        const float *values = approximator->values + step.first_value + last;
        if (step.width)
            pull_panel(step, nodes, values, x, buffer);
        else
            WITH_LENGTH(step.length, pull_strip, step.count, -1, nodes, values, x, x)
    }
}

TS_AVX2 void solve_avx2(const ts_approximator *approximator, float *x, float *buffer) {
    solve(approximator, x, buffer);
}

void ts_approximator_solve(const ts_approximator *approximator, bool avx2, float *x,
                           float *buffer) {
    if (avx2)
        solve_avx2(approximator, x, buffer);
    else
        solve(approximator, x, buffer);
}

void ts_approximator_relax(const ts_approximator *approximator, const float *demand,
                           float *potential) {
    for (uint32_t turn = 0; turn < 2 * approximator->step_count; turn++) {
        bool back = turn >= approximator->step_count;
        ts_step step = approximator->steps[back ? 2 * approximator->step_count - 1 - turn : turn];
        size_t start = back ? (size_t)(step.count - 1) * (step.length + 1) : 0;
        WITH_LENGTH(step.length, pull_strip, step.count, back ? -1 : 1,
                    approximator->nodes + step.first_node + start,
                    approximator->values + step.first_value + start, demand, potential)
    }
}
