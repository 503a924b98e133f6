#include "server/metrics.h"
#include <math.h>

const histogram_bounds METRICS_SECONDS = {0.00025, 0.0005, 0.001, 0.0025, 0.005,   0.01,
                                          0.025,   0.05,   0.1,   0.25,   0.5,     1,
                                          2.5,     5,      10,    30,     INFINITY};
const histogram_bounds METRICS_ROUNDS = {0,   5,   10,   20,    40,     80,
                                         160, 320, 1000, 10000, 100000, INFINITY};
const histogram_bounds METRICS_GAPS = {1e-9, 1e-6, 1e-4, 0.001, 0.005,   0.01,
                                       0.02, 0.05, 0.1,  1,     INFINITY};

static void observe(struct histogram *histogram, const histogram_bounds upper, double value) {
    size_t bucket = 0;
    while (value > upper[bucket])
        bucket++;
    histogram->counts[bucket]++;
    /* One unbounded gap must not make the sum useless for good. */
    histogram->sum += isfinite(value) ? value : 0;
}

void metrics_count_request(struct metrics *metrics, const struct route *route, int status,
                           uint64_t duration_ns) {
    metrics->requests[route - routes][status]++;
    observe(&metrics->latency[route - routes], METRICS_SECONDS, (double)duration_ns / 1e9);
}

void metrics_count_wait(struct metrics *metrics, uint64_t wait_ns) {
    observe(&metrics->queue_wait, METRICS_SECONDS, (double)wait_ns / 1e9);
}

void metrics_count_reply(struct metrics *metrics, const api_reply *reply) {
    metrics->problems[reply->problem]++;
    if (reply->solved) {
        observe(&metrics->rounds, METRICS_ROUNDS, reply->rounds);
        observe(&metrics->gap, METRICS_GAPS, reply->gap);
    }
}
