#include "mw/descent.h"

#include "mw/gradient.h"
#include "mw/vector.h"
#include <math.h>
#include <string.h>

/* Fills in what follows from x and its slopes. */
static ts_code evaluate(ts_descent *descent, ts_iterate *at) {
    const ts_gradient *gradient = descent->env->gradient;
    TS_TRY(ts_mw_poll(descent->env));
    if (descent->choice)
        TS_TRY(ts_choice_choose(descent->choice, at->x, &at->choice_worth));
    at->worth = ts_vector_dot(descent->demand, at->x, gradient->node_count);
    at->smooth_max = ts_smooth_max(at->slope, gradient->link_count, true, at->weights);
    return TS_OK;
}

/* Multiplies β. Slopes are worked out afresh, since adding up their changes lets them drift. */
static ts_code sharpen(ts_descent *descent, double factor) {
    const ts_gradient *gradient = descent->env->gradient;
    ts_iterate *now = &descent->now;
    ts_vector_scale(now->x, factor, gradient->node_count);
    ts_gradient_slopes(gradient, now->x, now->slope);
    if (descent->choice)
        descent->choice->temperature *= factor;
    TS_TRY(evaluate(descent, now));
    descent->exhausted = !(now->worth > 0 && now->smooth_max < TS_MW_LAST_HEIGHT);
    descent->reach = 1;
    return TS_OK;
}

static ts_code ask(ts_descent *descent, const double *demand, double *answer) {
    const ts_mw_env *env = descent->env;
    TS_TRY(ts_mw_poll(env));
    TS_TRY(descent->oracle->query(descent->oracle->context, demand, answer, env->stop, env->error));
    for (uint32_t node = 0; node < env->gradient->node_count; node++)
        answer[node] = answer[env->gradient->leader[node]];
    return ts_mw_poll(env);
}

static ts_code allocate(const ts_mw_env *env, double **const *arrays, size_t length) {
    for (; *arrays; arrays++) {
        TS_TRY(ts_mw_poll(env));
        **arrays = TS_ZEROS(env->arena, double, length);
    }
    return env->arena->failed ? TS_ERR_MEMORY : TS_OK;
}

ts_code ts_descent_start(ts_descent *descent) {
    const ts_gradient *gradient = descent->env->gradient;
    ts_iterate *now = &descent->now, *trial = &descent->trial;
    double **per_node[] = {
        &now->x, &trial->x, &descent->residual, &descent->answer, &descent->demand_sum, NULL};
    double **per_link[] = {&now->slope,    &now->weights,    &trial->slope,      &trial->weights,
                           &descent->flow, &descent->change, &descent->flow_sum, NULL};
    TS_TRY(allocate(descent->env, per_node, gradient->node_count));
    TS_TRY(allocate(descent->env, per_link, gradient->link_count));
    TS_TRY(ask(descent, descent->demand, now->x));
    double width = ts_gradient_width(gradient, now->x);
    double worth = ts_vector_dot(descent->demand, now->x, gradient->node_count);
    descent->exhausted = !(width > 0 && worth > 0);
    if (descent->exhausted)
        return TS_OK;
    descent->first_bound = worth / width;
    if (descent->choice) {
        /* So warm that the choice takes away at most half of the worth. */
        double range = ts_vector_largest(now->x, gradient->node_count);
        descent->choice->temperature =
            TS_MW_FIRST_TEMPERATURE * range * fmax(1, range * descent->choice->moved / worth);
    }
    return sharpen(descent, TS_MW_FIRST_HEIGHT / width);
}

typedef struct direction {
    double gain;      /* the rate at which the objective falls: <residual, answer> / g */
    double curvature; /* its second derivative */
    double width;     /* |A answer|∞ */
} direction;

/* Turns `answer` into a direction, by taking away as much of x as keeps <d, x> the same. */
static direction examine(ts_descent *descent) {
    const ts_gradient *gradient = descent->env->gradient;
    const ts_iterate *now = &descent->now;
    uint32_t nodes = gradient->node_count;
    double width = ts_gradient_width(gradient, descent->answer);
    double overlap = ts_vector_dot(descent->demand, descent->answer, nodes) / now->worth;
    ts_vector_add(descent->answer, -overlap, now->x, nodes);
    double mean = 0, square = 0, gain = 0;
    if (descent->choice) {
        ts_choice_ease(descent->choice, descent->guess, NULL, descent->answer);
        square = ts_choice_curvature(descent->choice, descent->answer) / descent->guess;
        gain = ts_vector_dot(descent->demand, descent->answer, nodes) / descent->guess;
    }
    ts_gradient_slopes(gradient, descent->answer, descent->change);
    const double *change = descent->change, *weights = now->weights;
#pragma omp simd reduction(+ : mean, square)
    for (size_t link = 0; link < gradient->link_count; link++) {
        mean += weights[link] * change[link];
        square += fabs(weights[link]) * change[link] * change[link];
    }
    return (direction){gain - mean, square - mean * mean, width};
}

static ts_code try_step(ts_descent *descent, double step, double *gained) {
    const ts_gradient *gradient = descent->env->gradient;
    ts_iterate *now = &descent->now, *trial = &descent->trial;
    for (size_t node = 0; node < gradient->node_count; node++)
        trial->x[node] = now->x[node] + step * descent->answer[node];
    for (size_t link = 0; link < gradient->link_count; link++)
        trial->slope[link] = now->slope[link] + step * descent->change[link];
    TS_TRY(evaluate(descent, trial));
    *gained = now->smooth_max - trial->smooth_max +
              (trial->choice_worth - now->choice_worth) / descent->guess;
    return TS_OK;
}

/* A multiple of Newton's step, halved until it gains enough. The trial that succeeds leaves the
 * next round's weights, so a round usually evaluates the smooth maximum once. `step` is 0 if none
 * does. */
static ts_code search_step(ts_descent *descent, direction way, double *step) {
    *step = descent->reach / way.width;
    if (way.curvature > 0)
        *step = fmin(*step, TS_MW_OVERSHOOT * way.gain / way.curvature);
    for (int trial = 0; trial < TS_MW_STEP_TRIALS; trial++) {
        double gained;
        TS_TRY(try_step(descent, *step, &gained));
        if (gained > TS_MW_SUFFICIENT_GAIN * *step * way.gain &&
            descent->trial.worth > descent->now.worth / 2) {
            descent->reach = fmax(2 * *step * way.width, descent->reach / 2);
            return TS_OK;
        }
        *step /= 2;
    }
    *step = 0;
    return TS_OK;
}

static void take_step(ts_descent *descent, double weight) {
    const ts_gradient *gradient = descent->env->gradient;
    ts_iterate left = descent->now;
    descent->now = descent->trial;
    descent->trial = left;
    ts_vector_add(descent->flow_sum, weight, descent->flow, gradient->link_count);
    if (descent->choice)
        ts_vector_add(descent->demand_sum, weight, descent->demand, gradient->node_count);
    descent->step_sum += weight;
}

/* The choice of what moves is as sharp as the weights when its temperature is the mean cost of a
 * unit. */
static double due_temperature(const ts_descent *descent) {
    return descent->now.worth / descent->now.smooth_max / descent->choice->moved;
}

/* Cools as far as x keeps half its worth. What x has of the choice's making shrinks along. */
static ts_code cool(ts_descent *descent) {
    const ts_gradient *gradient = descent->env->gradient;
    const ts_iterate *now = &descent->now, *trial = &descent->trial;
    ts_choice *choice = descent->choice;
    TS_TRY(ts_mw_poll(descent->env));
    memcpy(descent->answer, now->x, gradient->node_count * sizeof *now->x);
    ts_choice_ease(choice, descent->guess, NULL, descent->answer);
    ts_vector_add(descent->answer, -1, now->x, gradient->node_count);
    ts_gradient_slopes(gradient, descent->answer, descent->change);
    double before = choice->temperature,
           factor = fmax(due_temperature(descent) / before, TS_MW_FASTEST_COOLING);
    for (int tries = 0; tries < TS_MW_STEP_TRIALS; tries++) {
        double gained;
        choice->temperature = before * factor;
        TS_TRY(try_step(descent, fmax(0, 1 - factor), &gained));
        if (trial->worth > now->worth / 2 && trial->smooth_max < now->smooth_max + 1)
            break;
        factor = sqrt(factor);
    }
    take_step(descent, 0);
    return TS_OK;
}

static ts_code tighten(ts_descent *descent) {
    bool warm =
        descent->choice && descent->choice->temperature > TS_MW_WARM * due_temperature(descent);
    double top = ts_vector_largest(descent->now.slope, descent->env->gradient->link_count);
    TS_TRY(sharpen(descent, warm ? fmax(1, TS_MW_FIRST_HEIGHT / top) : TS_MW_SHARPENING));
    return descent->choice && !descent->exhausted ? cool(descent) : TS_OK;
}

/* Returns the error of smoothing, relative to the guess. */
static double find_residual(ts_descent *descent) {
    const ts_gradient *gradient = descent->env->gradient;
    const ts_iterate *now = &descent->now;
    double mean_slope = ts_vector_dot(now->weights, now->slope, gradient->link_count);
    descent->guess = now->worth / mean_slope;
    ts_gradient_flow(gradient, descent->guess, now->weights, descent->flow);
    ts_gradient_residual(gradient, descent->demand, descent->flow, descent->residual);
    return now->smooth_max / mean_slope - 1;
}

/* Lets the choice take up what it can of the residual, before the oracle sees it. */
static ts_code rechoose(ts_descent *descent) {
    const ts_gradient *gradient = descent->env->gradient;
    TS_TRY(ts_mw_poll(descent->env));
    find_residual(descent);
    TS_TRY(ts_mw_poll(descent->env));
    memset(descent->answer, 0, gradient->node_count * sizeof *descent->answer);
    ts_choice_ease(descent->choice, descent->guess, descent->residual, descent->answer);
    ts_gradient_slopes(gradient, descent->answer, descent->change);
    double width = ts_vector_largest(descent->change, gradient->link_count);
    double step = fmin(1, 1 / width);
    for (int trial = 0; trial < TS_MW_CHOICE_TRIALS; trial++) {
        double gained;
        TS_TRY(try_step(descent, step, &gained));
        if (gained > 0 && descent->trial.worth > descent->now.worth / 2) {
            take_step(descent, 0);
            return TS_OK;
        }
        step *= TS_MW_CHOICE_BACKTRACK;
    }
    return evaluate(descent, &descent->now);
}

ts_code ts_descent_round(ts_descent *descent) {
    const ts_iterate *now = &descent->now;
    if (descent->choice)
        TS_TRY(rechoose(descent));
    TS_TRY(ts_mw_poll(descent->env));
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
    bool settled =
        step == 0 || way.gain < TS_MW_SETTLED_SHARE * strength * smoothing_error * way.width;
    return settled ? tighten(descent) : TS_OK;
}

ts_code ts_descent_relax(ts_descent *descent, double gap) {
    /* At this height, smoothing accounts for at most half of the gap. */
    double enough = 2 * log(2.0 * descent->env->gradient->link_count) / fmin(gap, 1);
    if (!(descent->now.smooth_max > TS_MW_EXCESS_HEIGHT * enough))
        return TS_OK;
    TS_TRY(sharpen(descent, enough / descent->now.smooth_max));
    if (!descent->choice || descent->exhausted)
        return TS_OK;
    descent->choice->temperature = fmax(descent->choice->temperature, due_temperature(descent));
    return evaluate(descent, &descent->now);
}

void ts_descent_take_flow(ts_descent *descent, double *flow, double *demand) {
    const ts_gradient *gradient = descent->env->gradient;
    bool stepped = descent->step_sum > 0;
    for (size_t link = 0; link < gradient->link_count; link++)
        flow[link] = stepped ? descent->flow_sum[link] / descent->step_sum : descent->flow[link];
    for (size_t node = 0; node < gradient->node_count; node++)
        demand[node] = stepped && descent->choice ? descent->demand_sum[node] / descent->step_sum
                                                  : descent->demand[node];
    memset(descent->flow_sum, 0, gradient->link_count * sizeof *descent->flow_sum);
    memset(descent->demand_sum, 0, gradient->node_count * sizeof *descent->demand_sum);
    descent->step_sum = 0;
}
