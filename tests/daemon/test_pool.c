/* Each step parks on a semaphore until the test lets it go, so every order of events is chosen. */
#include "server/pool.h"
#include "server/tuning.h"

#include <semaphore.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>

#include <cmocka.h>

typedef struct errand {
    pool_task task;
    size_t parts;
    bool parks;
    sem_t entered, released;
    atomic_uint thread, beginnings, parts_run, joins;
    unsigned collected;
} errand;

static sem_t notified;

static void visit(errand *self, unsigned thread) {
    self->thread = thread;
    if (self->parks) {
        sem_post(&self->entered);
        sem_wait(&self->released);
    }
}

static size_t begin(pool_task *task, unsigned thread) {
    errand *self = (errand *)task;
    self->beginnings++;
    if (self->parts == 0)
        visit(self, thread);
    return self->parts;
}

static void part(pool_task *task, size_t number, unsigned thread) {
    (void)number;
    ((errand *)task)->parts_run++;
    visit((errand *)task, thread);
}

static void join(pool_task *task, unsigned thread) {
    (void)thread;
    ((errand *)task)->joins++;
}

static void notify(void *semaphore) {
    sem_post(semaphore);
}

static struct pool *new_pool(unsigned workers, size_t queue) {
    sem_init(&notified, 0, 0);
    struct pool *pool =
        pool_new(workers, queue, (pool_steps){begin, part, join, notify, &notified});
    assert_non_null(pool);
    return pool;
}

static bool submit(struct pool *pool, errand *self, pool_class size_class, size_t parts) {
    *self = (errand){.task.size_class = size_class, .parts = parts, .parks = true};
    sem_init(&self->entered, 0, 0);
    sem_init(&self->released, 0, 0);
    return pool_submit(pool, &self->task);
}

static void start(struct pool *pool, errand *self, pool_class size_class, size_t parts) {
    assert_true(submit(pool, self, size_class, parts));
    sem_wait(&self->entered);
}

static void collect(struct pool *pool, const errand *self) {
    while (self->collected == 0) {
        sem_wait(&notified);
        for (pool_task *task = pool_collect(pool); task; task = task->next)
            assert_int_equal(++((errand *)task)->collected, 1);
    }
}

static void finish(struct pool *pool, errand *self) {
    sem_post(&self->released);
    collect(pool, self);
}

static void tick(struct pool *pool, unsigned count) {
    while (count-- > 0)
        pool_tick(pool);
}

static void a_full_queue_refuses_and_the_other_does_not(void **state) {
    (void)state;
    struct pool *pool = new_pool(1, 1);
    errand running, waiting, refused, small;
    start(pool, &running, POOL_LARGE, 0);
    assert_true(submit(pool, &waiting, POOL_LARGE, 0));
    assert_false(submit(pool, &refused, POOL_LARGE, 0));
    start(pool, &small, POOL_SMALL, 0);
    assert_int_equal(small.thread, 1);
    assert_false(submit(pool, &refused, POOL_SMALL, 0));
    finish(pool, &small);
    finish(pool, &running);
    finish(pool, &waiting);
    assert_int_equal(waiting.thread, 0);
    pool_free(pool);
}

static void without_a_queue_only_idle_workers_take_tasks(void **state) {
    (void)state;
    struct pool *pool = new_pool(2, 0);
    errand first, second, third;
    start(pool, &first, POOL_SMALL, 0);
    start(pool, &second, POOL_LARGE, 0);
    assert_false(submit(pool, &third, POOL_SMALL, 0));
    finish(pool, &first);
    start(pool, &third, POOL_SMALL, 0);
    finish(pool, &second);
    finish(pool, &third);
    pool_free(pool);
}

static void the_spare_waits_until_a_small_task_has_proved_long(void **state) {
    (void)state;
    struct pool *pool = new_pool(1, 4);
    errand slow, next;
    start(pool, &slow, POOL_SMALL, 0);
    assert_true(submit(pool, &next, POOL_SMALL, 0));
    tick(pool, POOL_HELD_TICKS - 1);
    assert_non_null(next.task.queue);
    tick(pool, 1);
    finish(pool, &next);
    assert_int_equal(next.thread, 1);
    finish(pool, &slow);
    pool_free(pool);
}

static void a_long_guest_gives_way_and_begins_again_on_a_worker(void **state) {
    (void)state;
    struct pool *pool = new_pool(1, 4);
    errand large, guest, quick;
    start(pool, &large, POOL_LARGE, 0);
    start(pool, &guest, POOL_SMALL, 0);
    tick(pool, 2 * POOL_TURN_TICKS);
    assert_false(guest.task.interrupted);
    assert_true(submit(pool, &quick, POOL_SMALL, 0));
    tick(pool, 1);
    assert_true(guest.task.interrupted);
    sem_post(&guest.released);
    finish(pool, &quick);
    assert_int_equal(guest.collected, 0);

    finish(pool, &large);
    sem_wait(&guest.entered);
    assert_false(guest.task.interrupted);
    finish(pool, &guest);
    assert_int_equal(guest.beginnings, 2);
    assert_int_equal(guest.thread, 0);
    assert_int_equal(pool_describe(pool).restarts, 1);
    pool_free(pool);
}

static void cancelling_drops_the_waiting_and_interrupts_the_running(void **state) {
    (void)state;
    struct pool *pool = new_pool(1, 1);
    errand running, waiting;
    start(pool, &running, POOL_LARGE, 0);
    assert_true(submit(pool, &waiting, POOL_LARGE, 0));
    pool_cancel(pool, &waiting.task);
    pool_cancel(pool, &waiting.task);
    collect(pool, &waiting);
    assert_int_equal(waiting.beginnings, 0);
    assert_int_equal(pool_describe(pool).waiting[POOL_LARGE], 0);
    pool_cancel(pool, &running.task);
    assert_true(running.task.interrupted);
    finish(pool, &running);
    assert_int_equal(running.beginnings, 1);
    pool_free(pool);
}

static void only_a_waiting_task_is_withdrawn(void **state) {
    (void)state;
    struct pool *pool = new_pool(1, 4);
    errand batch, waiting;
    start(pool, &batch, POOL_LARGE, 2);
    assert_true(submit(pool, &waiting, POOL_LARGE, 0));
    assert_false(pool_withdraw(pool, &batch.task));
    assert_true(pool_withdraw(pool, &waiting.task));
    assert_false(pool_withdraw(pool, &waiting.task));
    collect(pool, &waiting);
    sem_post(&batch.released);
    finish(pool, &batch);
    assert_int_equal(waiting.beginnings, 0);
    assert_int_equal(batch.joins, 1);
    pool_free(pool);
}

static void a_hurried_task_runs_although_every_worker_is_held(void **state) {
    (void)state;
    struct pool *pool = new_pool(1, 1);
    errand running, overdue;
    start(pool, &running, POOL_LARGE, 0);
    assert_true(submit(pool, &overdue, POOL_LARGE, 0));
    pool_hurry(pool, &overdue.task);
    finish(pool, &overdue);
    finish(pool, &running);
    pool_free(pool);
}

static void parts_spread_over_the_workers_and_take_turns_with_other_tasks(void **state) {
    (void)state;
    struct pool *pool = new_pool(2, 2);
    errand batch, other;
    start(pool, &batch, POOL_LARGE, 100);
    sem_wait(&batch.entered);
    assert_int_equal(pool_describe(pool).busy, 2);
    assert_int_equal(pool_describe(pool).waiting[POOL_LARGE], 1);
    assert_true(submit(pool, &other, POOL_LARGE, 0));
    sem_post(&batch.released);
    sem_wait(&batch.entered);
    sem_post(&batch.released);
    sem_wait(&other.entered);
    assert_int_equal(batch.parts_run, 3);
    for (int i = 0; i < 98; i++)
        sem_post(&batch.released);
    collect(pool, &batch);
    assert_int_equal(batch.parts_run, 100);
    assert_int_equal(batch.joins, 1);
    finish(pool, &other);
    pool_free(pool);
}

static void a_cancelled_task_begins_no_more_parts(void **state) {
    (void)state;
    struct pool *pool = new_pool(1, 1);
    errand batch;
    start(pool, &batch, POOL_LARGE, 100);
    pool_cancel(pool, &batch.task);
    finish(pool, &batch);
    assert_int_equal(batch.parts_run, 1);
    assert_int_equal(batch.joins, 0);
    pool_free(pool);
}

static void every_task_ends_once_in_a_free_for_all(void **state) {
    (void)state;
    enum {
        COUNT = 20000,
        WINDOW = 16
    };
    struct pool *pool = new_pool(3, COUNT);
    errand *errands = calloc(COUNT, sizeof *errands);
    assert_non_null(errands);
    for (size_t i = 0; i < COUNT; i++) {
        errands[i].task.size_class = i % 3 ? POOL_SMALL : POOL_LARGE;
        errands[i].parts = i % 6 ? 0 : 5;
        assert_true(pool_submit(pool, &errands[i].task));
        if (i % 7 == 0)
            pool_cancel(pool, &errands[i].task);
        else if (i % 6 == 3)
            pool_hurry(pool, &errands[i].task);
        tick(pool, i % 5 ? 0 : POOL_TURN_TICKS);
        if (i >= WINDOW)
            collect(pool, &errands[i - WINDOW]);
    }
    for (size_t i = 0; i < COUNT; i++) {
        collect(pool, &errands[i]);
        if (i % 7 == 0)
            continue;
        assert_in_range(errands[i].beginnings, 1, 2);
        assert_int_equal(errands[i].parts_run, errands[i].parts);
        assert_int_equal(errands[i].joins, errands[i].parts > 0);
    }
    pool_load load = pool_describe(pool);
    assert_int_equal(load.busy + load.waiting[POOL_SMALL] + load.waiting[POOL_LARGE], 0);
    pool_free(pool);
    free(errands);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_full_queue_refuses_and_the_other_does_not),
        cmocka_unit_test(without_a_queue_only_idle_workers_take_tasks),
        cmocka_unit_test(the_spare_waits_until_a_small_task_has_proved_long),
        cmocka_unit_test(a_long_guest_gives_way_and_begins_again_on_a_worker),
        cmocka_unit_test(cancelling_drops_the_waiting_and_interrupts_the_running),
        cmocka_unit_test(only_a_waiting_task_is_withdrawn),
        cmocka_unit_test(a_hurried_task_runs_although_every_worker_is_held),
        cmocka_unit_test(parts_spread_over_the_workers_and_take_turns_with_other_tasks),
        cmocka_unit_test(a_cancelled_task_begins_no_more_parts),
        cmocka_unit_test(every_task_ends_once_in_a_free_for_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
