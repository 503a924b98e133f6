/* Writes JSON straight into one growing buffer. Commas come by themselves.
 *
 * A failure (memory, the size limit, cancellation) is remembered and ends all writing, so nothing
 * needs testing but api_writing in long loops; api_finish turns it into a problem document. */
#ifndef API_WRITER_H
#define API_WRITER_H

#include "api/api.h"

typedef struct api_writer {
    char *bytes;
    size_t length, capacity;
    uint64_t limit; /* on the length */
    const atomic_bool *cancelled;
    api_problem failure;
} api_writer;

/* Bound by the call's answer limit and cancellation; by neither if `call` is NULL. */
api_writer api_writer_for(const api_call *call);
/* Ends the writer: status 200 with its text, or the problem that stopped it. */
api_reply api_finish(api_writer *writer);

/* Whether it is worth writing on. */
static inline bool api_writing(api_writer *writer) {
    if (writer->cancelled && atomic_load_explicit(writer->cancelled, memory_order_relaxed))
        writer->failure = API_TIMEOUT;
    return writer->failure == API_NO_PROBLEM;
}

/* Makes room for about `bytes` more in one step. Only a hint. */
void api_expect(api_writer *writer, size_t bytes);

/* `bracket` is one of { [ and then } ]. */
void api_open(api_writer *writer, char bracket);
void api_close(api_writer *writer, char bracket);
/* A key that needs no escapes. */
void api_key(api_writer *writer, const char *key);
/* Makes the string just written a key. */
void api_colon(api_writer *writer);

/* Any bytes: those that are not UTF-8 become U+FFFD. */
void api_put_text(api_writer *writer, ts_text text);
/* null for NULL. */
void api_put_string(api_writer *writer, const char *string);
/* Reads back as the same double; null if not finite. */
void api_put_number(api_writer *writer, double number);
void api_put_count(api_writer *writer, uint64_t count);
void api_put_bool(api_writer *writer, bool truth);
/* A value that is JSON already. */
void api_put_json(api_writer *writer, ts_text json);
void api_put_node(api_writer *writer, const ts_graph *graph, uint32_t node);
void api_put_edge(api_writer *writer, const ts_graph *graph, uint32_t edge);
/* {"edge", "from", "to", "amount"}, in one step because plans hold so many. */
void api_put_flow(api_writer *writer, const ts_graph *graph, const ts_flow *flow);

/* A key with its value. */
void api_member_string(api_writer *writer, const char *key, const char *string);
void api_member_number(api_writer *writer, const char *key, double number);
void api_member_count(api_writer *writer, const char *key, uint64_t count);
void api_member_bool(api_writer *writer, const char *key, bool truth);
/* "graph": the fingerprint. */
void api_member_graph(api_writer *writer, const ts_graph *graph);

#endif
