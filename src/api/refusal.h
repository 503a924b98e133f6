/* Refusals, which go out as problem documents (RFC 9457). */
#ifndef API_REFUSAL_H
#define API_REFUSAL_H

#include "api/api.h"
#include "api/json/values.h"

typedef struct api_refusal {
    api_problem problem; /* API_NO_PROBLEM for no refusal */
    json_t *document;    /* in the thread's heap; NULL for lack of memory */
} api_refusal;

/* `members` is an object with the offending things, or NULL. */
api_refusal api_refusal_of(api_problem problem, json_t *detail, json_t *members);
/* As api_refuse_limit and api_refuse_answer_size. */
api_refusal api_refusal_of_limit(api_problem problem, const char *what, uint64_t value,
                                 uint64_t limit, const char *setting);
api_refusal api_refusal_of_answer_size(uint64_t bytes, uint64_t limit);

/* Writes a refusal from `heap`. If memory ran out, the reply is API_OVERLOADED, without a body. */
api_reply api_refusal_reply(api_refusal refusal, const api_heap *heap);

#endif
