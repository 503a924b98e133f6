/* Counters and histograms, kept by the loop thread. */
#ifndef SERVER_METRICS_H
#define SERVER_METRICS_H

#include "server/limit.h"
#include "server/routes.h"

enum {
    HISTOGRAM_BOUNDS = 16,
    STATUS_LIMIT = 600,
};

/* The upper bounds of each histogram's buckets, up to INFINITY. */
typedef double histogram_bounds[HISTOGRAM_BOUNDS + 1];
extern const histogram_bounds METRICS_SECONDS, METRICS_ROUNDS, METRICS_GAPS;

struct histogram {
    uint64_t counts[HISTOGRAM_BOUNDS + 1];
    double sum;
};

struct metrics {
    uint64_t requests[ROUTE_COUNT][STATUS_LIMIT];
    uint64_t problems[API_PROBLEM_COUNT];
    struct refusals refusals;
    uint64_t reloads, failed_reloads, overdue_requests;
    struct histogram latency[ROUTE_COUNT], queue_wait, rounds, gap;
};

void metrics_count_request(struct metrics *metrics, const struct route *route, int status,
                           uint64_t duration_ns);
void metrics_count_wait(struct metrics *metrics, uint64_t wait_ns);
/* A problem, or a solve's rounds and gap. */
void metrics_count_reply(struct metrics *metrics, const api_reply *reply);

#endif
