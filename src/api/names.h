/* Numbers texts 0, 1, ... as they come, in the task's memory. It starts zeroed. */
#ifndef API_NAMES_H
#define API_NAMES_H

#include "api/task.h"

typedef struct api_names {
    uint32_t count;
    ts_text *texts; /* of each number; the bytes stay the caller's */
    uint32_t *slots;
    size_t slot_count; /* a power of two, and twice the room of `texts` */
} api_names;

/* The number of `text`, which is `count` if it is new. TS_NONE on refusal. */
uint32_t api_name_number(api_task *task, api_names *names, ts_text text);
/* TS_NONE if it has none. */
uint32_t api_name_find(const api_names *names, ts_text text);

#endif
