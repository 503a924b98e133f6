#include "server/pool.h"
#include "server/tuning.h"
#include <pthread.h>
#include <semaphore.h>
#include <stdint.h>
#include <stdlib.h>

#define BEGINNING SIZE_MAX /* in place of a part's number */

typedef struct pool_queue {
    pool_task *first, *last;
} pool_queue;

/* A step is handed to a thread under the lock, so an idle thread never has to look for one. */
struct worker {
    struct pool *pool;
    pthread_t thread;
    sem_t woken;
    pool_task *task; /* NULL while idle */
    size_t part;
    unsigned age; /* ticks since the step began */
};

struct pool {
    pthread_mutex_t lock;
    pool_steps steps;
    pool_queue queues[POOL_CLASSES], ended;
    pool_load load;
    size_t queue_limit;
    unsigned streak, worker_count, started;
    struct worker workers[]; /* and then the spare */
};

/* Puts the task after `previous`, or first if that is NULL. */
static void insert(pool_queue *queue, pool_task *previous, pool_task *task) {
    pool_task **link = previous ? &previous->next : &queue->first;
    task->queue = queue;
    task->previous = previous;
    task->next = *link;
    *link = task;
    *(task->next ? &task->next->previous : &queue->last) = task;
}

static void append(pool_queue *queue, pool_task *task) {
    insert(queue, queue->last, task);
}

static void take_out(pool_task *task) {
    pool_queue *queue = task->queue;
    *(task->previous ? &task->previous->next : &queue->first) = task->next;
    *(task->next ? &task->next->previous : &queue->last) = task->previous;
    task->queue = NULL;
}

static void count_as_waiting(struct pool *pool, pool_task *task, bool waiting) {
    if (waiting && !task->counted)
        pool->load.waiting[task->size_class]++;
    if (!waiting && task->counted)
        pool->load.waiting[task->size_class]--;
    task->counted = waiting;
}

/* True if the collector has to be told. */
static bool end(struct pool *pool, pool_task *task) {
    count_as_waiting(pool, task, false);
    append(&pool->ended, task);
    return pool->ended.first == task;
}

static struct worker *spare(struct pool *pool) {
    return &pool->workers[pool->worker_count];
}

static bool every_worker_is_held(const struct pool *pool) {
    for (unsigned i = 0; i < pool->worker_count; i++) {
        const struct worker *each = &pool->workers[i];
        if (!each->task)
            return false;
        bool large = each->task->size_class == POOL_LARGE && !each->task->split;
        if (!large && each->age < POOL_HELD_TICKS)
            return false;
    }
    return true;
}

static pool_task *choose(struct pool *pool, const struct worker *self) {
    pool_task *small = pool->queues[POOL_SMALL].first, *large = pool->queues[POOL_LARGE].first;
    if (self == spare(pool))
        return small && every_worker_is_held(pool) ? small : NULL;
    if (small && (!large || pool->streak++ < SMALL_STREAK))
        return small;
    pool->streak = 0;
    return large;
}

/* Gives an idle thread its next step, if there is one. */
static bool assign(struct pool *pool, struct worker *self) {
    pool_task *task = choose(pool, self);
    if (!task)
        return false;
    take_out(task);
    task->running++;
    self->task = task;
    self->part = task->split ? task->parts_begun++ : BEGINNING;
    self->age = 0;
    /* A task with more parts goes to the back, so that it shares the workers with the others. */
    if (task->parts_begun < task->parts && !atomic_load(&task->curtailed))
        append(&pool->queues[POOL_LARGE], task);
    /* A task on the spare thread keeps its slot, as it may come back. */
    if (self != spare(pool)) {
        count_as_waiting(pool, task, task->queue != NULL);
        pool->load.busy++;
    }
    return true;
}

/* The lowest idle worker goes first: light traffic then keeps one workspace warm. */
static struct worker *assign_any(struct pool *pool) {
    if (!pool->queues[POOL_SMALL].first && !pool->queues[POOL_LARGE].first)
        return NULL;
    for (unsigned i = 0; i <= pool->worker_count; i++)
        if (!pool->workers[i].task)
            return assign(pool, &pool->workers[i]) ? &pool->workers[i] : NULL;
    return NULL;
}

/* Threads are woken outside the lock, which they would otherwise run into. */
static void dispatch_and_unlock(struct pool *pool) {
    struct worker *chosen = assign_any(pool);
    for (struct worker *another; chosen && (another = assign_any(pool));)
        sem_post(&another->woken);
    pthread_mutex_unlock(&pool->lock);
    if (chosen)
        sem_post(&chosen->woken);
}

/* Decides what becomes of a task after one of its steps. True if it has ended. Holds the lock,
 * except while joining. */
static bool settle(struct pool *pool, struct worker *self, size_t new_parts) {
    pool_task *task = self->task;
    task->running--;
    if (task->cancelled)
        return task->running == 0;
    if (atomic_load(&task->interrupted)) {
        atomic_store(&task->interrupted, false);
        append(&pool->queues[POOL_LARGE], task);
        return false;
    }
    if (new_parts > 0) {
        task->split = true;
        task->parts = new_parts;
        count_as_waiting(pool, task, true);
        append(&pool->queues[POOL_LARGE], task);
    }
    if (task->queue || task->running > 0)
        return false;
    if (task->split) {
        pthread_mutex_unlock(&pool->lock);
        pool->steps.join(task, (unsigned)(self - pool->workers));
        pthread_mutex_lock(&pool->lock);
    }
    return true;
}

/* Runs the thread's step. True if it has been given another. */
static bool run_step(struct worker *self) {
    struct pool *pool = self->pool;
    unsigned number = (unsigned)(self - pool->workers);
    size_t new_parts = 0;
    if (self->part == BEGINNING)
        new_parts = pool->steps.begin(self->task, number);
    else
        pool->steps.part(self->task, self->part, number);

    pthread_mutex_lock(&pool->lock);
    bool tell = settle(pool, self, new_parts) && end(pool, self->task);
    self->task = NULL;
    if (self != spare(pool))
        pool->load.busy--;
    bool more = assign(pool, self);
    dispatch_and_unlock(pool);
    if (tell)
        pool->steps.notify(pool->steps.context);
    return more;
}

static void *work(void *argument) {
    struct worker *self = argument;
    pthread_setname_np(pthread_self(), self == spare(self->pool) ? "spare" : "worker");
    for (;;) {
        if (sem_wait(&self->woken) != 0)
            continue;
        if (!self->task)
            return NULL;
        while (run_step(self)) {
        }
    }
}

struct pool *pool_new(unsigned workers, size_t queue, pool_steps steps) {
    struct pool *pool = calloc(1, sizeof *pool + (workers + 1) * sizeof(struct worker));
    if (!pool)
        return NULL;
    pthread_mutex_init(&pool->lock, NULL);
    pool->steps = steps;
    pool->queue_limit = queue;
    pool->worker_count = workers;
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    for (; pool->started <= workers; pool->started++) {
        struct worker *each = &pool->workers[pool->started];
        each->pool = pool;
        sem_init(&each->woken, 0, 0);
        if (pthread_create(&each->thread, &attributes, work, each) != 0)
            break;
    }
    pthread_attr_destroy(&attributes);
    if (pool->started > workers)
        return pool;
    pool_free(pool);
    return NULL;
}

void pool_free(struct pool *pool) {
    if (!pool)
        return;
    for (unsigned i = 0; i < pool->started; i++) {
        sem_post(&pool->workers[i].woken);
        pthread_join(pool->workers[i].thread, NULL);
        sem_destroy(&pool->workers[i].woken);
    }
    pthread_mutex_destroy(&pool->lock);
    free(pool);
}

bool pool_submit(struct pool *pool, pool_task *task) {
    pthread_mutex_lock(&pool->lock);
    bool room = pool->load.busy < pool->worker_count ||
                pool->load.waiting[task->size_class] < pool->queue_limit;
    if (room) {
        count_as_waiting(pool, task, true);
        append(&pool->queues[task->size_class], task);
    }
    dispatch_and_unlock(pool);
    return room;
}

static bool is_waiting(const struct pool *pool, const pool_task *task) {
    return task->queue && task->queue != &pool->ended;
}

static void cancel_and_unlock(struct pool *pool, pool_task *task) {
    bool tell = false;
    task->cancelled = true;
    atomic_store(&task->interrupted, true);
    if (is_waiting(pool, task)) {
        take_out(task);
        tell = task->running == 0 && end(pool, task);
    }
    pthread_mutex_unlock(&pool->lock);
    if (tell)
        pool->steps.notify(pool->steps.context);
}

void pool_cancel(struct pool *pool, pool_task *task) {
    pthread_mutex_lock(&pool->lock);
    cancel_and_unlock(pool, task);
}

bool pool_withdraw(struct pool *pool, pool_task *task) {
    pthread_mutex_lock(&pool->lock);
    bool waiting = is_waiting(pool, task) && task->parts_begun == 0;
    if (waiting)
        cancel_and_unlock(pool, task);
    else
        pthread_mutex_unlock(&pool->lock);
    return waiting;
}

void pool_hurry(struct pool *pool, pool_task *task) {
    pthread_mutex_lock(&pool->lock);
    if (is_waiting(pool, task) && !task->hurried) {
        task->hurried = true;
        take_out(task);
        insert(&pool->queues[POOL_SMALL], NULL, task);
    }
    dispatch_and_unlock(pool);
}

void pool_tick(struct pool *pool) {
    pthread_mutex_lock(&pool->lock);
    for (unsigned i = 0; i <= pool->worker_count; i++)
        pool->workers[i].age++;
    pool_task *guest = spare(pool)->task;
    bool wanted = pool->queues[POOL_SMALL].first && every_worker_is_held(pool);
    if (guest && wanted && spare(pool)->age >= POOL_TURN_TICKS &&
        !atomic_exchange(&guest->interrupted, true))
        pool->load.restarts++;
    dispatch_and_unlock(pool);
}

pool_task *pool_collect(struct pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool_task *first = pool->ended.first;
    pool->ended = (pool_queue){0};
    pthread_mutex_unlock(&pool->lock);
    return first;
}

pool_load pool_describe(struct pool *pool) {
    pthread_mutex_lock(&pool->lock);
    pool_load load = pool->load;
    pthread_mutex_unlock(&pool->lock);
    return load;
}

pool_step pool_running(struct pool *pool, unsigned thread) {
    pthread_mutex_lock(&pool->lock);
    pool_step step = {pool->workers[thread].task, pool->workers[thread].age};
    pthread_mutex_unlock(&pool->lock);
    return step;
}
