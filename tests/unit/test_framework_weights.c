/* Algorithms 1 and 2, on zero-sum games: x is a mixture of columns. */
#include "../framework/expect.h"

enum {
    ROWS = 24,
    COLUMNS = 16,
};

typedef struct game {
    double a[ROWS][COLUMNS], b[COLUMNS];
    double largest_response; /* the largest linearized value so far */
    double largest_weights;  /* in the 1-norm */
    uint64_t calls;
} game;

static void multiply(void *context, const double *x, double *product) {
    const game *play = context;
    for (int row = 0; row < ROWS; row++) {
        product[row] = 0;
        for (int column = 0; column < COLUMNS; column++)
            product[row] += play->a[row][column] * x[column];
    }
}

static ts_code best_column(void *context, const double *weights, double *x, ts_error *error) {
    (void)error;
    game *play = context;
    double least = INFINITY, norm = 0;
    int best = 0;
    for (int column = 0; column < COLUMNS; column++) {
        double value = play->b[column];
        for (int row = 0; row < ROWS; row++)
            value += weights[row] * play->a[row][column];
        best = value < least ? column : best;
        least = fmin(least, value);
        x[column] = 0;
    }
    for (int row = 0; row < ROWS; row++)
        norm += fabs(weights[row]);
    x[best] = 1;
    play->largest_response = fmax(play->largest_response, least);
    play->largest_weights = fmax(play->largest_weights, norm);
    play->calls++;
    return TS_OK;
}

/* Columns come in opposite pairs, so the uniform mixture has Ax = 0. Any one has width ρ. */
static ts_mw_task draw(game *play, uint64_t seed, double width, double epsilon) {
    instance *source = instance_new(2, RING, PLAIN, seed);
    *play = (game){.largest_response = -INFINITY};
    for (int column = 0; column < COLUMNS; column += 2) {
        for (int row = 0; row < ROWS; row++) {
            play->a[row][column] =
                row == column ? width : width * (2 * instance_random(source) - 1);
            play->a[row][column + 1] = -play->a[row][column];
        }
        play->b[column] = instance_random(source);
        play->b[column + 1] = -play->b[column] / 2;
    }
    instance_free(source);
    return (ts_mw_task){.a = {ROWS, COLUMNS, multiply, NULL, play},
                        .b = play->b,
                        .epsilon = epsilon,
                        .width = width,
                        .respond = best_column,
                        .context = play};
}

static double objective(game *play, const double *x, bool absolute) {
    double product[ROWS], value = -INFINITY, total = 0;
    multiply(play, x, product);
    for (int row = 0; row < ROWS; row++)
        value = fmax(value, absolute ? fabs(product[row]) : product[row]);
    for (int column = 0; column < COLUMNS; column++) {
        value += play->b[column] * x[column];
        total += x[column];
    }
    assert_at_most(fabs(total - 1), 1e-9);
    return value;
}

static double uniform_value(const game *play) {
    double value = 0;
    for (int column = 0; column < COLUMNS; column++)
        value += play->b[column] / COLUMNS;
    return value;
}

static void theorem_2_2_solves_within_its_rounds(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        double width = 1 + (double)(seed % 3), epsilon = seed % 2 ? 0.1 : 0.3, x[COLUMNS];
        game play;
        ts_mw_task task = draw(&play, seed, width, epsilon);
        double gamma = uniform_value(&play) + epsilon;
        ts_mw_report report;
        assert_ok(ts_mw_feasible(&task, gamma, x, &report, NULL));
        assert_true(report.solved);
        assert_at_most(objective(&play, x, true), gamma);
        assert_at_most(fabs(objective(&play, x, true) - report.value), 1e-12);
        double bound = 4 * width * width * log(2 * ROWS) / (epsilon * epsilon);
        assert_at_most((double)play.calls, bound);
        assert_at_most(bound - 1, (double)report.round_limit);
        assert_int_equal(play.calls, report.rounds);
        assert_at_most(fabs(report.step - epsilon / (2 * width * width)), 1e-15);
        assert_at_most(play.largest_weights, 1);
    }
}

static void theorem_a_2_comes_within_epsilon(void **state) {
    (void)state;
    for (uint64_t seed = 0; seed < 12; seed++) {
        double epsilon = seed % 2 ? 0.1 : 0.3, x[COLUMNS];
        game play;
        ts_mw_task task = draw(&play, seed, 2, epsilon);
        ts_mw_report report;
        assert_ok(ts_mw_minimize(&task, x, &report, NULL));
        assert_true(report.solved);
        assert_at_most(objective(&play, x, false), play.largest_response + epsilon);
        assert_at_most((double)play.calls, 4 * 2 * 2 * log(ROWS) / (epsilon * epsilon));
    }
}

static void an_infeasible_task_ends_unsolved(void **state) {
    (void)state;
    game play;
    ts_mw_task task = draw(&play, 1, 2, 0.1);
    double x[COLUMNS], untouched[COLUMNS] = {7};
    ts_mw_report report;
    assert_ok(ts_mw_feasible(&task, uniform_value(&play) + 0.1, x, &report, NULL));
    /* No x does better than the worst linearized value. */
    double gamma = play.largest_response - 0.01;
    assert_ok(ts_mw_feasible(&task, gamma, untouched, &report, NULL));
    assert_false(report.solved);
    assert_in_range(report.rounds, 2, report.round_limit - 1);
    assert_true(untouched[0] == 7);
}

static void bad_tasks_are_refused(void **state) {
    (void)state;
    game play;
    const ts_mw_task good = draw(&play, 1, 2, 0.1);
    double x[COLUMNS];
    ts_mw_report report;
    ts_error error;
    ts_mw_task task = good;
    task.width = 1;
    assert_refused(ts_mw_minimize(&task, x, &report, &error), TS_ERR_ARGUMENT, error, "width 2");
    task.width = 1e12;
    assert_refused(ts_mw_minimize(&task, x, &report, &error), TS_ERR_TOO_LARGE, error, "rounds");
    task = good;
    task.epsilon = NAN;
    assert_refused(ts_mw_minimize(&task, x, &report, &error), TS_ERR_ARGUMENT, error, "epsilon");
    task = good;
    task.respond = NULL;
    assert_refused(ts_mw_minimize(&task, x, &report, &error), TS_ERR_ARGUMENT, error, "respond");
    assert_refused(ts_mw_feasible(&good, NAN, x, &report, &error), TS_ERR_ARGUMENT, error, "gamma");
    task = good;
    task.stop = (ts_stop){countdown_over, &(countdown){.after = 5}};
    assert_refused(ts_mw_minimize(&task, x, &report, &error), TS_ERR_STOPPED, error, "stopped");
    assert_int_equal(report.rounds, 5);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(theorem_2_2_solves_within_its_rounds),
        cmocka_unit_test(theorem_a_2_comes_within_epsilon),
        cmocka_unit_test(an_infeasible_task_ends_unsolved),
        cmocka_unit_test(bad_tasks_are_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
