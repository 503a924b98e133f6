/* Writes JSON straight into one growing buffer. Commas come by themselves.
 *
 * A failure (memory, the size limit, cancellation, the deadline) is remembered, so nothing
 * needs testing but api_writing in long loops; api_finish turns it into a problem document. */
#ifndef API_WRITER_H
#define API_WRITER_H

#include "api/api.h"
#include "base/decimal.h"

typedef struct api_writer {
    char *bytes;
    size_t length, capacity;
    uint64_t limit; /* on the length */
    const atomic_bool *cancelled;
    uint64_t deadline_ns; /* 0 for none */
    size_t next_poll;     /* the length at which to look at the clock again */
    api_problem failure;
    bool late; /* the failure is the deadline's */
} api_writer;

/* Bound by the call's answer limit and cancellation; by neither if `call` is NULL. */
api_writer api_writer_for(const api_call *call);
/* Ends the writer: status 200 with its text, or the problem that stopped it. */
api_reply api_finish(api_writer *writer);

/* Sets the deadline, or lifts it with 0. It spares what is written in under a millisecond. */
void api_write_until(api_writer *writer, uint64_t deadline_ns);
/* Drops what was written past `length`, and forgives a missed deadline. */
void api_take_back(api_writer *writer, size_t length);
/* Looks for cancellation and the deadline, and says whether it is worth writing on. */
bool api_poll(api_writer *writer);

/* The same for each step of a loop: it polls now and then. */
TS_INLINE bool api_writing(api_writer *writer) {
    return writer->length < writer->next_poll ? !writer->failure : api_poll(writer);
}

/* Makes room for about `bytes` more in one step. Only a hint. */
void api_expect(api_writer *writer, size_t bytes);
/* Makes room for `bytes` more, or fails the writer. */
bool api_make_room(api_writer *writer, size_t bytes);

/* Where `bytes` may be written, or NULL. api_end_item says how far they went. */
TS_INLINE char *api_begin_bytes(api_writer *writer, size_t bytes) {
    if (writer->capacity - writer->length < bytes && !api_make_room(writer, bytes))
        return NULL;
    return writer->bytes + writer->length;
}

/* The same after a comma, if one is due. */
TS_INLINE char *api_begin_item(api_writer *writer, size_t bytes) {
    char *out = api_begin_bytes(writer, bytes + 1);
    if (out && writer->length && out[-1] != ':' && out[-1] != '[' && out[-1] != '{')
        *out++ = ',';
    return out;
}

TS_INLINE void api_end_item(api_writer *writer, const char *end) {
    writer->length = (size_t)(end - writer->bytes);
}

/* A value that is JSON already. */
TS_INLINE void api_put_json(api_writer *writer, ts_text json) {
    char *out = api_begin_item(writer, json.length);
    if (out)
        api_end_item(writer, mempcpy(out, json.bytes, json.length));
}

/* `bracket` is one of { [ and then } ]. */
TS_INLINE void api_open(api_writer *writer, char bracket) {
    api_put_json(writer, (ts_text){&bracket, 1});
}

TS_INLINE void api_close(api_writer *writer, char bracket) {
    char *out = api_begin_bytes(writer, 1);
    if (!out)
        return;
    *out = bracket;
    writer->length++;
}

/* A key that needs no escapes. */
TS_INLINE void api_key(api_writer *writer, const char *key) {
    size_t length = strlen(key);
    char *out = api_begin_item(writer, length + 3);
    if (!out)
        return;
    *out++ = '"';
    api_end_item(writer, mempcpy(mempcpy(out, key, length), "\":", 2));
}

/* Any bytes: those that are not UTF-8 become U+FFFD. */
void api_put_text(api_writer *writer, ts_text text);
/* null for NULL. */
void api_put_string(api_writer *writer, const char *string);
/* Reads back as the same double; null if not finite. */
void api_put_number(api_writer *writer, double number);
void api_put_count(api_writer *writer, uint64_t count);
void api_put_bool(api_writer *writer, bool truth);
void api_put_node(api_writer *writer, const ts_graph *graph, uint32_t node);
void api_put_edge(api_writer *writer, const ts_graph *graph, uint32_t edge);

/* Each of these is one step, because plans hold so many. */

/* {"edge", "from", "to", "amount"} */
void api_put_flow(api_writer *writer, const ts_graph *graph, const ts_flow *flow);
/* A member whose key is the node's id. */
void api_put_amount(api_writer *writer, const ts_graph *graph, uint32_t node, double amount);

/* A key with its value. */
void api_member_string(api_writer *writer, const char *key, const char *string);
void api_member_number(api_writer *writer, const char *key, double number);
void api_member_count(api_writer *writer, const char *key, uint64_t count);
void api_member_bool(api_writer *writer, const char *key, bool truth);
/* "graph": the fingerprint. */
void api_member_graph(api_writer *writer, const ts_graph *graph);

#endif
