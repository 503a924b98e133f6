#include "solve/booster/link_pass.h"

#include "base/simd.h"
#include "solve/tuning.h"
#include <float.h>
#include <math.h>
#include <string.h>

TS_KERNEL void gather(const ts_booster *booster, size_t first, size_t count, float *drop) {
    const uint32_t *low = booster->low + first, *high = booster->high + first;
    const float *potential = booster->potential;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++)
        drop[i] = potential[low[i]] - potential[high[i]];
}

TS_KERNEL void scatter(const ts_booster *booster, size_t first, size_t count, const float *flow) {
    const uint32_t *low = booster->low + first, *high = booster->high + first;
    float *residual = booster->residual;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        residual[low[i]] -= flow[i];
        residual[high[i]] += flow[i];
    }
}

/* Neighbouring links share an end, and each addition to it would wait for the last. */
TS_KERNEL void scatter_interleaved(const ts_booster *booster, size_t first, const float *flow) {
    const uint32_t *low = booster->low + first, *high = booster->high + first;
    float *residual = booster->residual;
    for (size_t start = 0; start < TS_LINK_CHUNK / TS_SCATTER_STREAMS; start++) {
#pragma GCC unroll 8
        for (size_t i = start; i < TS_LINK_CHUNK; i += TS_LINK_CHUNK / TS_SCATTER_STREAMS) {
            residual[low[i]] -= flow[i];
            residual[high[i]] += flow[i];
        }
    }
}

/* One chunk of the arrays per link. */
typedef struct chunk {
    size_t count;
    float step;
    const float *restrict conductance, *restrict up, *restrict down;
    bool limited;
    const float *restrict capacity_up, *restrict capacity_down;
    float *restrict state, *restrict anchor;
    float *restrict exchange; /* potential drops on the way in, reflected flows on the way out */
    float *restrict flows, *restrict slopes, *restrict changes; /* sums by position in the chunk */
} chunk;

TS_KERNEL float slope_at(chunk at, size_t i, float state) {
    float slope = ts_slope_part(state, at.step * at.conductance[i], at.up[i], at.down[i]);
    return at.limited ? ts_limited_slope_part(state, slope, at.capacity_up[i], at.capacity_down[i])
                      : slope;
}

/* T - z: where the round would go without reflection and anchor. */
TS_KERNEL float move_at(chunk at, size_t i) {
    return at.conductance[i] * at.exchange[i] - slope_at(at, i, at.state[i]);
}

TS_KERNEL void advance(chunk at, float weight) {
#pragma omp simd
    for (size_t i = 0; i < at.count; i++) {
        float state = at.anchor[i] + weight * (at.state[i] + 2 * move_at(at, i) - at.anchor[i]);
        at.exchange[i] = state - 2 * slope_at(at, i, state);
        at.state[i] = state;
    }
}

/* -1, 0 or 1, without a branch. */
TS_KERNEL float sign_of(float value) {
    return ts_minf(ts_maxf(value * FLT_MAX, -1), 1);
}

/* From -2 if the link is full downwards, through 0 if it is empty, to 2. */
TS_KERNEL float state_at(chunk at, size_t i, float state) {
    float flow = state - ts_slope_part(state, at.step * at.conductance[i], at.up[i], at.down[i]);
    return sign_of(flow) +
           sign_of(ts_limited_slope_part(flow, 0, at.capacity_up[i], at.capacity_down[i]));
}

TS_KERNEL void count_changes(chunk at) {
#pragma omp simd
    for (size_t i = 0; i < at.count; i++)
        at.changes[i] += fabsf(state_at(at, i, at.state[i]) - state_at(at, i, at.anchor[i]));
}

/* Moves to T, and adds up how far its flow and its slope are from the anchor's. */
TS_KERNEL void arrive(chunk at) {
#pragma omp simd
    for (size_t i = 0; i < at.count; i++) {
        float target = at.state[i] + move_at(at, i), resistance = 1 / at.conductance[i];
        float slope = slope_at(at, i, target) - slope_at(at, i, at.anchor[i]);
        float flow = target - at.anchor[i] - slope;
        at.flows[i] += flow * flow * resistance;
        at.slopes[i] += slope * slope * resistance;
        at.state[i] = target;
    }
}

/* Anchors here, with the slope carried over to a step `ratio` times as large. */
TS_KERNEL void reanchor(chunk at, float ratio) {
#pragma omp simd
    for (size_t i = 0; i < at.count; i++) {
        float slope = slope_at(at, i, at.state[i]), flow = at.state[i] - slope;
        at.state[i] = at.anchor[i] = flow + ratio * slope;
        at.exchange[i] = flow - ratio * slope;
    }
}

TS_KERNEL ts_movement over_chunks(const ts_booster *booster, bool limited, ts_pass kind,
                                  float parameter) {
    float exchange[TS_LINK_CHUNK], flows[TS_LINK_CHUNK] = {0}, slopes[TS_LINK_CHUNK] = {0},
                                   changes[TS_LINK_CHUNK] = {0};
    size_t link_count = booster->problem->network.link_count;
    bool routes = kind != TS_ARRIVE;
    if (routes)
        memcpy(booster->residual, booster->demand,
               booster->problem->network.node_count * sizeof(float));
    for (size_t first = 0; first < link_count; first += TS_LINK_CHUNK) {
        chunk at = {link_count - first < TS_LINK_CHUNK ? link_count - first : TS_LINK_CHUNK,
                    booster->step,
                    booster->conductance + first,
                    booster->cost_up + first,
                    booster->cost_down + first,
                    limited,
                    limited ? booster->capacity_up + first : NULL,
                    limited ? booster->capacity_down + first : NULL,
                    booster->state + first,
                    booster->anchor + first,
                    exchange,
                    flows,
                    slopes,
                    changes};
        if (kind != TS_REANCHOR)
            gather(booster, first, at.count, exchange);
        if (kind == TS_ADVANCE)
            advance(at, parameter);
        else if (kind == TS_ARRIVE)
            arrive(at);
        else
            reanchor(at, parameter);
        if (limited && !routes)
            count_changes(at);
        if (limited && routes && at.count == TS_LINK_CHUNK)
            scatter_interleaved(booster, first, exchange);
        else if (routes)
            scatter(booster, first, at.count, exchange);
    }
    ts_movement total = {0, 0, 0};
    for (size_t i = 0; !routes && i < TS_LINK_CHUNK && i < link_count; i++) {
        total.flows += flows[i];
        total.slopes += slopes[i];
        total.changes += changes[i];
    }
    return total;
}

TS_KERNEL ts_movement over_links(const ts_booster *booster, ts_pass kind, float parameter) {
    return booster->capacity_up ? over_chunks(booster, true, kind, parameter)
                                : over_chunks(booster, false, kind, parameter);
}

TS_AVX2 ts_movement over_links_avx2(const ts_booster *booster, ts_pass kind, float parameter) {
    return over_links(booster, kind, parameter);
}

ts_movement ts_link_pass(const ts_booster *booster, ts_pass kind, float parameter) {
    return booster->problem->index->avx2 ? over_links_avx2(booster, kind, parameter)
                                         : over_links(booster, kind, parameter);
}

void ts_approximate(ts_booster *booster) {
    uint32_t count = booster->covered->node_count;
    if (booster->guess) {
        memcpy(booster->potential, booster->guess, count * sizeof(float));
        ts_approximator_relax(&booster->approximator, booster->residual, booster->potential);
    } else {
        float *solved = booster->residual;
        ts_approximator_solve(&booster->approximator, booster->problem->index->avx2, solved,
                              booster->buffer);
        booster->residual = booster->potential;
        booster->potential = solved;
    }
    /* The added nodes are the ground. */
    for (uint32_t v = count; v < booster->problem->network.node_count; v++)
        booster->potential[v] = 0;
}
