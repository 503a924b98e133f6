#include "framework/descent.h"

#include "framework/metric.h"
#include "framework/vector.h"
#include <math.h>
#include <string.h>

static const double first_height = 4, settled_share = 0.25, sharpening = 1.3, relaxation = 1;
static const double last_height = 1e12;
enum {
    MAX_TRIALS = 30
};

static void swap(double **one, double **other) {
    double *kept = *one;
    *one = *other;
    *other = kept;
}

/* Multiplies β. Slopes are worked out afresh, since adding up their changes lets them drift. */
static void sharpen(ts_descent *descent, double factor) {
    const ts_metric *metric = descent->site->metric;
    ts_vector_scale(descent->x, factor, metric->node_count);
    ts_metric_slopes(metric, descent->x, descent->slope);
    descent->worth = ts_vector_dot(descent->demand, descent->x, metric->node_count);
    descent->smooth_max = ts_smooth_max(descent->slope, metric->link_count, true, descent->weights);
    descent->exhausted = !(descent->worth > 0 && descent->smooth_max < last_height);
    descent->reach = 1;
}

static ts_code ask(ts_descent *descent, const double *demand, double *answer) {
    const ts_site *site = descent->site;
    if (ts_stopped(site->stop))
        return TS_ERR_STOPPED;
    TS_TRY(
        descent->oracle->query(descent->oracle->context, demand, answer, site->stop, site->error));
    for (uint32_t node = 0; node < site->metric->node_count; node++)
        answer[node] = answer[site->metric->leader[node]];
    return ts_stopped(site->stop) ? TS_ERR_STOPPED : TS_OK;
}

ts_code ts_descent_start(const ts_site *site, const ts_oracle *oracle, const double *demand,
                         ts_descent *descent) {
    const ts_metric *metric = site->metric;
    *descent = (ts_descent){.site = site, .oracle = oracle, .demand = demand};
    descent->x = TS_NEW(site->arena, double, metric->node_count);
    descent->residual = TS_NEW(site->arena, double, metric->node_count);
    descent->answer = TS_NEW(site->arena, double, metric->node_count);
    double **per_link[] = {&descent->slope,   &descent->weights,    &descent->flow,
                           &descent->change,  &descent->next_slope, &descent->next_weights,
                           &descent->flow_sum};
    for (size_t i = 0; i < sizeof per_link / sizeof *per_link; i++)
        *per_link[i] = TS_ZEROS(site->arena, double, metric->link_count);
    if (site->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(ask(descent, demand, descent->x));
    double width = ts_metric_width(metric, descent->x);
    sharpen(descent, width > 0 ? first_height / width : 0);
    return TS_OK;
}

/* The answer is added to x, and as much of x is taken away as keeps <d, x> the same. */
typedef struct direction {
    double overlap;   /* <d, answer> / <d, x> */
    double gain;      /* the rate at which the smooth maximum falls: <residual, answer> / g */
    double curvature; /* its second derivative */
    double width;     /* |A answer|∞ */
} direction;

static direction examine(ts_descent *descent) {
    const ts_metric *metric = descent->site->metric;
    ts_metric_slopes(metric, descent->answer, descent->change);
    double width = ts_vector_largest(descent->change, metric->link_count);
    double overlap =
        ts_vector_dot(descent->demand, descent->answer, metric->node_count) / descent->worth;
    double mean = 0, square = 0;
    double *change = descent->change;
    const double *slope = descent->slope, *weights = descent->weights;
#pragma omp simd reduction(+ : mean, square)
    for (size_t link = 0; link < metric->link_count; link++) {
        change[link] -= overlap * slope[link];
        mean += weights[link] * change[link];
        square += fabs(weights[link]) * change[link] * change[link];
    }
    return (direction){overlap, -mean, square - mean * mean, width};
}

static double try_step(ts_descent *descent, double step) {
    size_t links = descent->site->metric->link_count;
    for (size_t link = 0; link < links; link++)
        descent->next_slope[link] = descent->slope[link] + step * descent->change[link];
    return ts_smooth_max(descent->next_slope, links, true, descent->next_weights);
}

/* Newton's step, halved until it gains enough. The trial that succeeds leaves the next round's
 * weights, so a round usually evaluates the smooth maximum once. `step` is 0 if none does. */
static ts_code search_step(ts_descent *descent, direction way, double *step) {
    *step = descent->reach / way.width;
    if (way.curvature > 0)
        *step = fmin(*step, relaxation * way.gain / way.curvature);
    for (int trial = 0; trial < MAX_TRIALS; trial++, *step /= 2) {
        if (ts_stopped(descent->site->stop))
            return TS_ERR_STOPPED;
        double value = try_step(descent, *step);
        if (value < descent->smooth_max - 0.1 * *step * way.gain) {
            descent->smooth_max = value;
            descent->reach = fmax(2 * *step * way.width, descent->reach / 2);
            return TS_OK;
        }
    }
    *step = 0;
    return TS_OK;
}

static void take_step(ts_descent *descent, direction way, double step) {
    const ts_metric *metric = descent->site->metric;
    double kept = 1 - step * way.overlap;
    for (size_t node = 0; node < metric->node_count; node++)
        descent->x[node] = kept * descent->x[node] + step * descent->answer[node];
    swap(&descent->slope, &descent->next_slope);
    swap(&descent->weights, &descent->next_weights);
    ts_vector_add(descent->flow_sum, step * way.width, descent->flow, metric->link_count);
    descent->step_sum += step * way.width;
}

ts_code ts_descent_round(ts_descent *descent) {
    const ts_metric *metric = descent->site->metric;
    double mean_slope = ts_vector_dot(descent->weights, descent->slope, metric->link_count);
    double smoothing_error = descent->smooth_max / mean_slope - 1;
    ts_metric_flow(metric, descent->worth / mean_slope, descent->weights, descent->flow);
    ts_metric_residual(metric, descent->demand, descent->flow, descent->residual);
    TS_TRY(ask(descent, descent->residual, descent->answer));
    direction way = examine(descent);
    double step = 0;
    if (way.gain > 0 && way.width > 0)
        TS_TRY(search_step(descent, way, &step));
    if (step > 0)
        take_step(descent, way, step);
    /* gain / width is what the answer proves of OPT(residual) / g. */
    if (step == 0 || way.gain < settled_share * smoothing_error * way.width)
        sharpen(descent, sharpening);
    return TS_OK;
}

void ts_descent_take_flow(ts_descent *descent, double *flow) {
    size_t links = descent->site->metric->link_count;
    for (size_t link = 0; link < links; link++)
        flow[link] = descent->step_sum > 0 ? descent->flow_sum[link] / descent->step_sum
                                           : descent->flow[link];
    memset(descent->flow_sum, 0, links * sizeof *descent->flow_sum);
    descent->step_sum = 0;
}
