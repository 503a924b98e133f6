/* One request on its way through a handler: its memory, its deadline and its first refusal.
 *
 * A refusal is remembered and later ones are dropped, so steps may follow each other untested. */
#ifndef API_TASK_H
#define API_TASK_H

#include "api/problem.h"
#include "base/arena.h"

typedef struct api_task {
    const api_call *call;
    const ts_graph *graph;
    ts_arena arena;
    uint64_t parsed_bytes;
    uint64_t deadline_ns;
    bool untimed; /* `timeout_ms` is not about this task */
    bool refused;
    api_reply refusal;
} api_task;

/* A place in a document: a member of an object, or an item of an array. NULL is the root. */
typedef struct api_where {
    const struct api_where *parent;
    ts_text key; /* `bytes` is NULL in an array */
    size_t index;
} api_where;

/* The longest part of a client's text that a problem document repeats. */
#define API_QUOTED_BYTES 200
/* Arguments for "%.*s". */
#define API_QUOTED(text)                                                                           \
    (int)((text).length < API_QUOTED_BYTES ? (text).length : API_QUOTED_BYTES), (text).bytes

/* The deadline is the server's cap until api_set_timeout. */
api_task api_task_begin(const api_call *call);
api_task api_task_on_graph(const api_call *call, const ts_graph *graph);
/* Frees the task's memory, and gives its refusal if it has one, else what `writer` holds. */
api_reply api_task_end(api_task *task, api_writer *writer);

void api_set_timeout(api_task *task, double timeout_ms);
/* For api_write_until: a little after the deadline, since solvers use all of their time. */
uint64_t api_writing_deadline(const api_task *task);
/* Fires at the deadline or on cancellation. */
ts_stop api_task_stop(api_task *task);
/* False, with a refusal, if the task is refused, cancelled or out of time. */
bool api_proceed(api_task *task);

/* An array that begins with `count` items of `old`, counted as parsed bytes. NULL on refusal. */
void *api_grow(api_task *task, const void *old, size_t count, size_t capacity, size_t size);
/* `items` itself if it has room for one more than `count`, else a larger copy. NULL on refusal. */
void *api_room(api_task *task, void *items, size_t count, size_t *capacity, size_t size);

/* These refuse the task, and return false. */
bool api_fail_with(api_task *task, api_reply refusal);
bool api_fail(api_task *task, api_problem problem, const api_where *where, const char *format, ...)
    __attribute__((format(printf, 4, 5)));
/* For a failure of the library that has no details of its own. */
bool api_fail_library(api_task *task, const ts_error *error);

api_where api_top_member(const char *key);
/* Writes the member "pointer" (RFC 6901). */
void api_member_pointer(api_writer *writer, const api_where *where);

#endif
