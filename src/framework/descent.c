#include "framework/descent.h"

#include "framework/metric.h"
#include "framework/vector.h"
#include <math.h>
#include <string.h>

/* The steepest slope of x at the start, which is β, and where doubles can no longer resolve it. */
static const double first_height = 4, last_height = 1e12;
/* β grows by `sharpening` when the residual is under `settled_share` of the error of smoothing. */
static const double sharpening = 1.3, settled_share = 0.06;
/* Overshooting Newton's step damps the zigzag, and halves the rounds of a weak oracle. */
static const double overshoot = 1.6;
enum {
    MAX_TRIALS = 30,
    MAX_CHOICE_TRIALS = 4,
};

/* Fills in what follows from x and its slopes. */
static ts_code evaluate(ts_descent *descent, ts_iterate *at) {
    const ts_metric *metric = descent->site->metric;
    TS_TRY(ts_site_poll(descent->site));
    if (descent->slack)
        TS_TRY(ts_slack_choose(descent->slack, at->x, &at->slack_worth));
    at->worth = ts_vector_dot(descent->demand, at->x, metric->node_count);
    at->smooth_max = ts_smooth_max(at->slope, metric->link_count, true, at->weights);
    return TS_OK;
}

/* Multiplies β. Slopes are worked out afresh, since adding up their changes lets them drift. */
static ts_code sharpen(ts_descent *descent, double factor) {
    const ts_metric *metric = descent->site->metric;
    ts_iterate *now = &descent->now;
    ts_vector_scale(now->x, factor, metric->node_count);
    ts_metric_slopes(metric, now->x, now->slope);
    if (descent->slack)
        descent->slack->temperature *= factor;
    TS_TRY(evaluate(descent, now));
    descent->exhausted = !(now->worth > 0 && now->smooth_max < last_height);
    descent->reach = 1;
    return TS_OK;
}

static ts_code ask(ts_descent *descent, const double *demand, double *answer) {
    const ts_site *site = descent->site;
    TS_TRY(ts_site_poll(site));
    TS_TRY(
        descent->oracle->query(descent->oracle->context, demand, answer, site->stop, site->error));
    for (uint32_t node = 0; node < site->metric->node_count; node++)
        answer[node] = answer[site->metric->leader[node]];
    return ts_site_poll(site);
}

static ts_code allocate(const ts_site *site, double **const *arrays, size_t length) {
    for (; *arrays; arrays++) {
        TS_TRY(ts_site_poll(site));
        **arrays = TS_ZEROS(site->arena, double, length);
    }
    return site->arena->failed ? TS_ERR_MEMORY : TS_OK;
}

ts_code ts_descent_start(ts_descent *descent) {
    const ts_metric *metric = descent->site->metric;
    ts_iterate *now = &descent->now, *trial = &descent->trial;
    double **per_node[] = {
        &now->x, &trial->x, &descent->residual, &descent->answer, &descent->demand_sum, NULL};
    double **per_link[] = {&now->slope,    &now->weights,    &trial->slope,      &trial->weights,
                           &descent->flow, &descent->change, &descent->flow_sum, NULL};
    TS_TRY(allocate(descent->site, per_node, metric->node_count));
    TS_TRY(allocate(descent->site, per_link, metric->link_count));
    TS_TRY(ask(descent, descent->demand, now->x));
    double width = ts_metric_width(metric, now->x);
    double worth = ts_vector_dot(descent->demand, now->x, metric->node_count);
    descent->exhausted = !(width > 0 && worth > 0);
    if (descent->exhausted)
        return TS_OK;
    descent->first_bound = worth / width;
    if (descent->slack) {
        /* So warm that the choice takes away at most half of the worth. */
        double range = ts_vector_largest(now->x, metric->node_count);
        descent->slack->temperature = 8 * range * fmax(1, range * descent->slack->moved / worth);
    }
    return sharpen(descent, first_height / width);
}

typedef struct direction {
    double gain;      /* the rate at which the objective falls: <residual, answer> / g */
    double curvature; /* its second derivative */
    double width;     /* |A answer|∞ */
} direction;

/* Turns `answer` into a direction, by taking away as much of x as keeps <d, x> the same. */
static direction examine(ts_descent *descent) {
    const ts_metric *metric = descent->site->metric;
    const ts_iterate *now = &descent->now;
    uint32_t nodes = metric->node_count;
    double width = ts_metric_width(metric, descent->answer);
    double overlap = ts_vector_dot(descent->demand, descent->answer, nodes) / now->worth;
    ts_vector_add(descent->answer, -overlap, now->x, nodes);
    double mean = 0, square = 0, gain = 0;
    if (descent->slack) {
        ts_slack_ease(descent->slack, descent->guess, NULL, descent->answer);
        square = ts_slack_curvature(descent->slack, descent->answer) / descent->guess;
        gain = ts_vector_dot(descent->demand, descent->answer, nodes) / descent->guess;
    }
    ts_metric_slopes(metric, descent->answer, descent->change);
    const double *change = descent->change, *weights = now->weights;
#pragma omp simd reduction(+ : mean, square)
    for (size_t link = 0; link < metric->link_count; link++) {
        mean += weights[link] * change[link];
        square += fabs(weights[link]) * change[link] * change[link];
    }
    return (direction){gain - mean, square - mean * mean, width};
}

static ts_code try_step(ts_descent *descent, double step, double *gained) {
    const ts_metric *metric = descent->site->metric;
    ts_iterate *now = &descent->now, *trial = &descent->trial;
    for (size_t node = 0; node < metric->node_count; node++)
        trial->x[node] = now->x[node] + step * descent->answer[node];
    for (size_t link = 0; link < metric->link_count; link++)
        trial->slope[link] = now->slope[link] + step * descent->change[link];
    TS_TRY(evaluate(descent, trial));
    *gained = now->smooth_max - trial->smooth_max +
              (trial->slack_worth - now->slack_worth) / descent->guess;
    return TS_OK;
}

/* A multiple of Newton's step, halved until it gains enough. The trial that succeeds leaves the
 * next round's weights, so a round usually evaluates the smooth maximum once. `step` is 0 if none
 * does. */
static ts_code search_step(ts_descent *descent, direction way, double *step) {
    *step = descent->reach / way.width;
    if (way.curvature > 0)
        *step = fmin(*step, overshoot * way.gain / way.curvature);
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
        double gained;
        TS_TRY(try_step(descent, *step, &gained));
        if (gained > 0.1 * *step * way.gain && descent->trial.worth > descent->now.worth / 2) {
            descent->reach = fmax(2 * *step * way.width, descent->reach / 2);
            return TS_OK;
        }
        *step /= 2;
    }
    *step = 0;
    return TS_OK;
}

static void take_step(ts_descent *descent, double weight) {
    const ts_metric *metric = descent->site->metric;
    ts_iterate left = descent->now;
    descent->now = descent->trial;
    descent->trial = left;
    ts_vector_add(descent->flow_sum, weight, descent->flow, metric->link_count);
    if (descent->slack)
        ts_vector_add(descent->demand_sum, weight, descent->demand, metric->node_count);
    descent->step_sum += weight;
}

/* The choice of what moves is as sharp as the weights when its temperature is the mean cost of a
 * unit. */
static double due_temperature(const ts_descent *descent) {
    return descent->now.worth / descent->now.smooth_max / descent->slack->moved;
}

/* Cools as far as x keeps half its worth. What x has of the choice's making shrinks along. */
static ts_code cool(ts_descent *descent) {
    const ts_metric *metric = descent->site->metric;
    const ts_iterate *now = &descent->now, *trial = &descent->trial;
    ts_slack *slack = descent->slack;
    TS_TRY(ts_site_poll(descent->site));
    memcpy(descent->answer, now->x, metric->node_count * sizeof *now->x);
    ts_slack_ease(slack, descent->guess, NULL, descent->answer);
    ts_vector_add(descent->answer, -1, now->x, metric->node_count);
    ts_metric_slopes(metric, descent->answer, descent->change);
    double before = slack->temperature, factor = fmax(due_temperature(descent) / before, 0.25);
    for (int tries = 0; tries < MAX_TRIALS; tries++) {
        double gained;
        slack->temperature = before * factor;
        TS_TRY(try_step(descent, fmax(0, 1 - factor), &gained));
        if (trial->worth > now->worth / 2 && trial->smooth_max < now->smooth_max + 1)
            break;
        factor = sqrt(factor);
    }
    take_step(descent, 0);
    return TS_OK;
}

static ts_code tighten(ts_descent *descent) {
    bool warm = descent->slack && descent->slack->temperature > 2 * due_temperature(descent);
    double top = ts_vector_largest(descent->now.slope, descent->site->metric->link_count);
    TS_TRY(sharpen(descent, warm ? fmax(1, first_height / top) : sharpening));
    return descent->slack && !descent->exhausted ? cool(descent) : TS_OK;
}

/* Returns the error of smoothing, relative to the guess. */
static double find_residual(ts_descent *descent) {
    const ts_metric *metric = descent->site->metric;
    const ts_iterate *now = &descent->now;
    double mean_slope = ts_vector_dot(now->weights, now->slope, metric->link_count);
    descent->guess = now->worth / mean_slope;
    ts_metric_flow(metric, descent->guess, now->weights, descent->flow);
    ts_metric_residual(metric, descent->demand, descent->flow, descent->residual);
    return now->smooth_max / mean_slope - 1;
}

/* Lets the choice take up what it can of the residual, before the oracle sees it. */
static ts_code rechoose(ts_descent *descent) {
    const ts_metric *metric = descent->site->metric;
    TS_TRY(ts_site_poll(descent->site));
    find_residual(descent);
    TS_TRY(ts_site_poll(descent->site));
    memset(descent->answer, 0, metric->node_count * sizeof *descent->answer);
    ts_slack_ease(descent->slack, descent->guess, descent->residual, descent->answer);
    ts_metric_slopes(metric, descent->answer, descent->change);
    double width = ts_vector_largest(descent->change, metric->link_count);
    double step = fmin(1, 1 / width);
    for (int trial = 0; trial < MAX_CHOICE_TRIALS; trial++) {
        double gained;
        TS_TRY(try_step(descent, step, &gained));
        if (gained > 0 && descent->trial.worth > descent->now.worth / 2) {
            take_step(descent, 0);
            return TS_OK;
        }
        step /= 4;
    }
    return evaluate(descent, &descent->now);
}

ts_code ts_descent_round(ts_descent *descent) {
    const ts_iterate *now = &descent->now;
    if (descent->slack)
        TS_TRY(rechoose(descent));
    TS_TRY(ts_site_poll(descent->site));
    double smoothing_error = find_residual(descent);
    TS_TRY(ask(descent, descent->residual, descent->answer));
    direction way = examine(descent);
    double step = 0;
    if (way.gain > 0 && way.width > 0)
        TS_TRY(search_step(descent, way, &step));
    if (step > 0)
        take_step(descent, step * way.width);
    /* gain / width is what the answer proves of OPT(residual) / g. An oracle that proved little of
     * OPT itself is taken to understate that as much. */
    double strength = fmin(1, descent->first_bound * now->smooth_max / now->worth);
    bool settled = step == 0 || way.gain < settled_share * strength * smoothing_error * way.width;
    return settled ? tighten(descent) : TS_OK;
}

ts_code ts_descent_relax(ts_descent *descent, double gap) {
    /* At this height, smoothing accounts for at most half of the gap. */
    double enough = 2 * log(2.0 * descent->site->metric->link_count) / fmin(gap, 1);
    if (!(descent->now.smooth_max > 4 * enough))
        return TS_OK;
    TS_TRY(sharpen(descent, enough / descent->now.smooth_max));
    if (!descent->slack || descent->exhausted)
        return TS_OK;
    descent->slack->temperature = fmax(descent->slack->temperature, due_temperature(descent));
    return evaluate(descent, &descent->now);
}

void ts_descent_take_flow(ts_descent *descent, double *flow, double *demand) {
    const ts_metric *metric = descent->site->metric;
    bool stepped = descent->step_sum > 0;
    for (size_t link = 0; link < metric->link_count; link++)
        flow[link] = stepped ? descent->flow_sum[link] / descent->step_sum : descent->flow[link];
    for (size_t node = 0; node < metric->node_count; node++)
        demand[node] = stepped && descent->slack ? descent->demand_sum[node] / descent->step_sum
                                                 : descent->demand[node];
    memset(descent->flow_sum, 0, metric->link_count * sizeof *descent->flow_sum);
    memset(descent->demand_sum, 0, metric->node_count * sizeof *descent->demand_sum);
    descent->step_sum = 0;
}
