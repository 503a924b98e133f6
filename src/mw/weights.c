/* Multiplicative weights as printed: Algorithm 2, and Algorithm 1, which is Algorithm 2 on the
 * rows of A and of -A. */
#include "mw/env.h"
#include "mw/vector.h"
#include <math.h>

typedef struct game {
    const ts_mw_task *task;
    bool mirrored;
    double target;             /* the largest linearized value that keeps the game going */
    double *response, *sum;    /* per column: x_t, and x_* */
    double *product, *weights; /* per row: A x_t, and p_t */
    double *exponent;          /* per row: β A x_* */
} game;

static ts_code plan(const game *play, ts_mw_report *report, ts_error *error) {
    const ts_mw_task *task = play->task;
    if (!task->a.rows || !task->a.multiply || !task->respond)
        return TS_FAIL(error, TS_ERR_ARGUMENT,
                       "a task needs a matrix with at least one row, `multiply` and `respond`");
    if (!(task->epsilon > 0 && task->epsilon < INFINITY && task->width > 0) || isnan(play->target))
        return TS_FAIL(error, TS_ERR_ARGUMENT,
                       "epsilon and width must be positive, and gamma must be a number");
    if (task->b && ts_vector_largest(task->b, task->a.columns) == INFINITY)
        return TS_FAIL(error, TS_ERR_ARGUMENT, "b must be finite");
    double ratio = task->width / task->epsilon;
    double rounds = 4 * ratio * ratio * log((double)task->a.rows * (play->mirrored ? 2 : 1));
    if (!(rounds < 0x1p63))
        return TS_FAIL(error, TS_ERR_TOO_LARGE,
                       "width %g and epsilon %g would take more than 2^63 rounds", task->width,
                       task->epsilon);
    /* The smooth maximum curves half as much as the proof allows, so rounding down is safe. */
    report->round_limit = rounds < 2 ? 2 : (uint64_t)rounds;
    report->step = 1 / (2 * ratio * task->width);
    return TS_OK;
}

static double linear_term(const ts_mw_task *task, const double *x) {
    return task->b ? ts_vector_dot(task->b, x, task->a.columns) : 0;
}

static double objective(const game *play, const double *x) {
    const ts_matrix *a = &play->task->a;
    a->multiply(a->context, x, play->product);
    double top = -INFINITY;
    for (size_t row = 0; row < a->rows; row++)
        top = fmax(top, play->mirrored ? fabs(play->product[row]) : play->product[row]);
    return top + linear_term(play->task, x);
}

static ts_code play_rounds(const game *play, double *x, ts_mw_report *report, ts_error *error) {
    const ts_mw_task *task = play->task;
    const ts_matrix *a = &task->a;
    while (report->rounds < report->round_limit) {
        if (ts_stopped(task->stop))
            return TS_FAIL_STOPPED(error);
        ts_smooth_max(play->exponent, a->rows, play->mirrored, play->weights);
        report->rounds++;
        TS_TRY(task->respond(task->context, play->weights, play->response, error));
        a->multiply(a->context, play->response, play->product);
        double width = ts_vector_largest(play->product, a->rows);
        if (width > task->width * TS_WIDTH_MARGIN ||
            ts_vector_largest(play->response, a->columns) == INFINITY)
            return TS_FAIL(error, TS_ERR_ARGUMENT,
                           "the oracle's answer is not finite, or its width %g exceeds the "
                           "promised %g",
                           width, task->width);
        double linearized = ts_vector_dot(play->weights, play->product, a->rows) +
                            linear_term(task, play->response);
        if (linearized > play->target)
            return TS_OK;
        ts_vector_add(play->sum, 1, play->response, a->columns);
        ts_vector_add(play->exponent, report->step, play->product, a->rows);
    }
    for (size_t column = 0; column < a->columns; column++)
        x[column] = play->sum[column] / (double)report->rounds;
    report->solved = true;
    report->value = objective(play, x);
    return TS_OK;
}

static ts_code run(game *play, double *x, ts_mw_report *report, ts_error *error) {
    *report = (ts_mw_report){0};
    TS_TRY(plan(play, report, error));
    const ts_matrix *a = &play->task->a;
    ts_arena arena = {0};
    play->response = TS_ZEROS(&arena, double, a->columns);
    play->sum = TS_ZEROS(&arena, double, a->columns);
    play->product = TS_NEW(&arena, double, a->rows);
    play->weights = TS_NEW(&arena, double, a->rows);
    play->exponent = TS_ZEROS(&arena, double, a->rows);
    ts_code code = arena.failed ? TS_FAIL_MEMORY(error) : play_rounds(play, x, report, error);
    ts_arena_free(&arena);
    return code;
}

ts_code ts_mw_minimize(const ts_mw_task *task, double *x, ts_mw_report *report, ts_error *error) {
    return run(&(game){.task = task, .target = INFINITY}, x, report, error);
}

ts_code ts_mw_feasible(const ts_mw_task *task, double gamma, double *x, ts_mw_report *report,
                       ts_error *error) {
    game play = {.task = task, .mirrored = true, .target = gamma - task->epsilon};
    return run(&play, x, report, error);
}
