/* Worker threads behind two bounded queues, one for small tasks and one for large.
 *
 * Besides its workers the pool has one spare thread. It runs small tasks, and only while every
 * worker is held by a large or a long one. A task that outstays its turn there is interrupted and
 * begun again on a worker.
 *
 * The pool reads no clock: time passes by pool_tick. Call everything from one thread. */
#ifndef SERVER_POOL_H
#define SERVER_POOL_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>

typedef enum pool_class {
    POOL_SMALL,
    POOL_LARGE,
    POOL_CLASSES,
} pool_class;

/* Zero it and set `size_class`. It is the pool's from pool_submit until pool_collect returns it. */
typedef struct pool_task {
    pool_class size_class;
    atomic_bool interrupted; /* the running steps should return soon */
    atomic_bool curtailed;   /* a step may set it: the parts that have not begun are not needed */

    /* The pool's own. */
    struct pool_task *next, *previous;
    struct pool_queue *queue; /* where it waits, or NULL */
    size_t parts, parts_begun, running;
    bool counted, split, cancelled, hurried;
} pool_task;

/* These run on the pool's threads. `thread` counts from 0, and the last is the spare. */
typedef struct pool_steps {
    /* Returns how many parts follow, which must be none in the small queue. There it may be called
     * a second time, after an interruption. */
    size_t (*begin)(pool_task *task, unsigned thread);
    void (*part)(pool_task *task, size_t part, unsigned thread);
    /* After the last part, unless the task was cancelled. */
    void (*join)(pool_task *task, unsigned thread);
    /* There is something to collect. Also called from pool_cancel and pool_withdraw. */
    void (*notify)(void *context);
    void *context;
} pool_steps;

typedef struct pool_load {
    size_t waiting[POOL_CLASSES]; /* accepted, and not yet on a worker */
    unsigned busy;                /* workers, without the spare */
    size_t restarts;              /* turns ended on the spare thread, ever */
} pool_load;

typedef struct pool_step {
    pool_task *task; /* NULL on an idle thread */
    unsigned age;    /* in ticks */
} pool_step;

struct pool;

/* Each queue holds `queue` tasks. NULL if memory or threads ran out. */
struct pool *pool_new(unsigned workers, size_t queue, pool_steps steps);
/* Every task must have been collected. */
void pool_free(struct pool *pool);

/* False if the task's queue is full. */
bool pool_submit(struct pool *pool, pool_task *task);
/* Drops what has not begun and interrupts the rest. The task is still collected, once. */
void pool_cancel(struct pool *pool, pool_task *task);
/* Cancels a task only if it is waiting to begin, and says whether it was. */
bool pool_withdraw(struct pool *pool, pool_task *task);
/* Makes a task that is waiting to begin the next to run, even on the spare thread. Once at most,
 * and not for a task that will have parts. */
void pool_hurry(struct pool *pool, pool_task *task);
void pool_tick(struct pool *pool);
/* The tasks that have ended, linked by `next`. */
pool_task *pool_collect(struct pool *pool);
pool_load pool_describe(struct pool *pool);
pool_step pool_running(struct pool *pool, unsigned thread);

#endif
