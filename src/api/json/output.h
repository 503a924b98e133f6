/* The text of one document as it grows: an object, whose members jansson writes.
 *
 * A failure (memory, the size limit, cancellation, the deadline) is remembered, so nothing needs
 * testing but api_writing in long loops. */
#ifndef API_JSON_OUTPUT_H
#define API_JSON_OUTPUT_H

#include "api/api.h"
#include "api/json/values.h"

typedef struct api_output {
    char *bytes;
    size_t length, capacity; /* the budget pays for the capacity */
    uint64_t limit;          /* on the length */
    ts_budget budget;
    const atomic_bool *cancelled;
    uint64_t deadline_ns; /* 0 for none */
    size_t next_poll;     /* the length at which to look at the clock again */
    api_problem failure;
    bool is_table; /* CSV, which table.h writes, and no object */
    bool is_ascii; /* what jansson writes is to have no other bytes */
    bool late;     /* the failure is the deadline's */
    const struct api_bulk_entry *last_bulk;
} api_output;

/* Bound by the call's answer limit, budget and cancellation; by none if `call` is NULL. */
api_output api_output_for(const api_call *call);
/* Closes the object, and settles with the budget. The caller frees the text, which is NULL if the
 * output has failed; `length` and `failure` stay. */
char *api_output_end(api_output *out);

/* Adds the members of `object`, after or before those that are there. */
void api_write_members(api_output *out, const json_t *object);
void api_write_members_first(api_output *out, const json_t *object);

/* A list too long for a tree. When its turn comes, `write` writes it with json/bulk_out.h. */
typedef struct api_bulk {
    void (*write)(api_output *out, const struct api_bulk *list);
    const void *context, *items;
    size_t count;
} api_bulk;
/* The value that stands for `list` in this output. What it points to must last until then. */
json_t *api_bulk_value(api_output *out, api_bulk list);

/* Sets the deadline, or lifts it with 0. It spares what is written in under a millisecond. */
void api_write_until(api_output *out, uint64_t deadline_ns);
/* Drops what was written past `length`, and forgives a missed deadline. */
void api_take_back(api_output *out, size_t length);
/* Looks for cancellation and the deadline, and says whether it is worth writing on. */
bool api_output_poll(api_output *out);

/* The same for each step of a loop: it polls now and then. */
static inline bool api_writing(api_output *out) {
    return out->length < out->next_poll ? !out->failure : api_output_poll(out);
}

/* The same for a loop that writes nothing, and counts its steps. */
static inline bool api_working(api_output *out, size_t step) {
    return (step + 1) % API_POLL_ITEMS ? !out->failure : api_output_poll(out);
}

/* Makes room for about `bytes` more in one step. Only a hint. */
void api_expect(api_output *out, size_t bytes);
/* Makes room for `bytes` more, or fails the output. */
bool api_make_room(api_output *out, size_t bytes);

/* Where `bytes` may be written, or NULL. The writer then sets `length`. */
static inline char *api_reserve(api_output *out, size_t bytes) {
    if (out->capacity - out->length < bytes && !api_make_room(out, bytes))
        return NULL;
    return out->bytes + out->length;
}

void api_put_text(api_output *out, ts_text json);
/* Ends an array or object. Each item is written with a comma, and this takes the last one's place.
 */
void api_close(api_output *out, char bracket);

#endif
