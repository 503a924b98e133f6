#include "api/writer.h"

#include "api/problem.h"
#include "base/utf8.h"
#include "graph/graph.h"
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    FIRST_CAPACITY = 1000,
    ESCAPE_BYTES = 6, /* the most that one byte of text becomes */
    POLL_BYTES = 1 << 16,
    PAGE = 4096,
    HUGE_PAGE = 2 << 20,
};

static const char HEX[] = "0123456789abcdef";

#define APPEND(out, literal) ((char *)mempcpy((out), (literal), sizeof(literal) - 1))

api_writer api_writer_for(const api_call *call) {
    if (!call)
        return (api_writer){.limit = UINT64_MAX};
    return (api_writer){.limit = call->limits->max_answer_bytes, .cancelled = call->cancelled};
}

static bool resize(api_writer *writer, size_t capacity) {
    char *bytes = realloc(writer->bytes, capacity);
    if (!bytes)
        return false;
    /* Faulting a large answer in page by page takes longer than writing it. The advice covers
     * whole pages, so that the block stays one mapping, which realloc can move without copying. */
    size_t offset = (uintptr_t)bytes % PAGE;
    if (capacity / 2 >= HUGE_PAGE)
        madvise(bytes - offset, capacity + offset, MADV_HUGEPAGE);
    writer->bytes = bytes;
    writer->capacity = capacity;
    return true;
}

void api_expect(api_writer *writer, size_t bytes) {
    size_t capacity = writer->length + bytes;
    if (!writer->failure && capacity > writer->capacity && capacity <= writer->limit)
        resize(writer, capacity);
}

bool api_make_room(api_writer *writer, size_t bytes) {
    if (!writer->failure && writer->length > writer->limit)
        writer->failure = API_TOO_LARGE;
    if (writer->failure)
        return false;
    size_t ahead = writer->length < FIRST_CAPACITY ? FIRST_CAPACITY : writer->length;
    if (ahead > writer->limit - writer->length)
        ahead = writer->limit - writer->length;
    if (!resize(writer, writer->length + bytes + ahead))
        writer->failure = API_OVERLOADED;
    return !writer->failure;
}

void api_write_until(api_writer *writer, uint64_t deadline_ns) {
    writer->deadline_ns = deadline_ns;
    writer->next_poll = writer->length + POLL_BYTES;
}

void api_take_back(api_writer *writer, size_t length) {
    writer->length = length;
    if (writer->late)
        writer->failure = API_NO_PROBLEM;
    writer->late = false;
}

bool api_poll(api_writer *writer) {
    if (writer->failure)
        return false;
    writer->next_poll = writer->length + POLL_BYTES;
    bool left = writer->cancelled && atomic_load_explicit(writer->cancelled, memory_order_relaxed);
    writer->late = !left && writer->deadline_ns && api_now_ns() >= writer->deadline_ns;
    if (left || writer->late)
        writer->failure = API_TIMEOUT;
    return !writer->failure;
}

api_reply api_finish(api_writer *writer) {
    api_close(writer, '\n');
    if (!writer->failure && writer->length > writer->limit)
        writer->failure = API_TOO_LARGE;
    api_writer ended = *writer;
    *writer = (api_writer){0};
    if (!ended.failure)
        return (api_reply){.status = 200,
                           .content_type = "application/json",
                           .body = ended.bytes,
                           .length = ended.length};
    free(ended.bytes);
    if (ended.failure == API_TOO_LARGE)
        return api_refuse_answer_size(ended.length, ended.limit);
    return ended.failure == API_TIMEOUT ? api_refuse_cancelled() : api_refuse_memory();
}

/* Writes the character at text[*at], which is not plain ASCII, and steps over it. */
static char *escape_character(char *out, ts_text text, size_t *at) {
    unsigned char byte = (unsigned char)text.bytes[*at];
    size_t length = byte < 0x80 ? 0 : ts_utf8_sequence(text.bytes + *at, text.length - *at);
    if (length) {
        out = mempcpy(out, text.bytes + *at, length);
    } else if (byte >= 0x80) {
        out = APPEND(out, "\\ufffd");
    } else if (byte >= ' ') {
        *out++ = '\\';
        *out++ = (char)byte;
    } else {
        out = APPEND(out, "\\u00");
        *out++ = (char)('0' + byte / 16);
        *out++ = HEX[byte % 16];
    }
    *at += length ? length : 1;
    return out;
}

static inline char *escape(char *out, ts_text text) {
    for (size_t at = 0; at < text.length;) {
        unsigned char byte = (unsigned char)text.bytes[at];
        if (byte >= ' ' && byte < 0x80 && byte != '"' && byte != '\\')
            *out++ = text.bytes[at++];
        else
            out = escape_character(out, text, &at);
    }
    return out;
}

void api_put_text(api_writer *writer, ts_text text) {
    char *out = api_begin_item(writer, ESCAPE_BYTES * text.length + 2);
    if (out)
        api_end_item(writer, APPEND(escape(APPEND(out, "\""), text), "\""));
}

/* The room that `spell` needs. */
TS_INLINE size_t id_bytes(const ts_ids *ids, uint32_t item) {
    return ids->slot_count ? ESCAPE_BYTES * (size_t)(ids->start[item + 1] - ids->start[item])
                           : TS_NUMBER_BYTES;
}

/* An id without its quotes. */
TS_INLINE char *spell(char *out, const ts_ids *ids, uint32_t item) {
    if (!ids->slot_count)
        return ts_format_count(out, ids->first + item);
    return escape(out,
                  (ts_text){ids->text + ids->start[item], ids->start[item + 1] - ids->start[item]});
}

TS_INLINE void put_id(api_writer *writer, const ts_ids *ids, uint32_t item) {
    char *out = api_begin_item(writer, id_bytes(ids, item) + 2);
    if (out)
        api_end_item(writer, APPEND(spell(APPEND(out, "\""), ids, item), "\""));
}

void api_put_node(api_writer *writer, const ts_graph *graph, uint32_t node) {
    put_id(writer, &graph->node_ids, node);
}

void api_put_edge(api_writer *writer, const ts_graph *graph, uint32_t edge) {
    put_id(writer, &graph->edge_ids, edge);
}

void api_put_flow(api_writer *writer, const ts_graph *graph, const ts_flow *flow) {
    static const char frame[] = "{'edge':'','from':'','to':'','amount':}";
    const ts_ids *nodes = &graph->node_ids, *edges = &graph->edge_ids;
    size_t ids =
        id_bytes(edges, flow->edge) + id_bytes(nodes, flow->from) + id_bytes(nodes, flow->to);
    char *out = api_begin_item(writer, sizeof frame + ids + TS_NUMBER_BYTES);
    if (!out)
        return;
    out = spell(APPEND(out, "{\"edge\":\""), edges, flow->edge);
    out = spell(APPEND(out, "\",\"from\":\""), nodes, flow->from);
    out = spell(APPEND(out, "\",\"to\":\""), nodes, flow->to);
    out = ts_format_number(APPEND(out, "\",\"amount\":"), flow->amount);
    api_end_item(writer, APPEND(out, "}"));
}

void api_put_amount(api_writer *writer, const ts_graph *graph, uint32_t node, double amount) {
    char *out = api_begin_item(writer, id_bytes(&graph->node_ids, node) + 3 + TS_NUMBER_BYTES);
    if (!out)
        return;
    out = spell(APPEND(out, "\""), &graph->node_ids, node);
    api_end_item(writer, ts_format_number(APPEND(out, "\":"), amount));
}

static void put_word(api_writer *writer, const char *word) {
    api_put_json(writer, (ts_text){word, strlen(word)});
}

void api_put_string(api_writer *writer, const char *string) {
    if (string)
        api_put_text(writer, (ts_text){string, strlen(string)});
    else
        put_word(writer, "null");
}

void api_put_bool(api_writer *writer, bool truth) {
    put_word(writer, truth ? "true" : "false");
}

void api_put_number(api_writer *writer, double number) {
    char *out = api_begin_item(writer, TS_NUMBER_BYTES);
    if (out)
        api_end_item(writer, ts_format_number(out, number));
}

void api_put_count(api_writer *writer, uint64_t count) {
    char *out = api_begin_item(writer, TS_NUMBER_BYTES);
    if (out)
        api_end_item(writer, ts_format_count(out, count));
}

void api_member_string(api_writer *writer, const char *key, const char *string) {
    api_key(writer, key);
    api_put_string(writer, string);
}

void api_member_number(api_writer *writer, const char *key, double number) {
    api_key(writer, key);
    api_put_number(writer, number);
}

void api_member_count(api_writer *writer, const char *key, uint64_t count) {
    api_key(writer, key);
    api_put_count(writer, count);
}

void api_member_bool(api_writer *writer, const char *key, bool truth) {
    api_key(writer, key);
    api_put_bool(writer, truth);
}

void api_member_graph(api_writer *writer, const ts_graph *graph) {
    char hex[16];
    for (unsigned i = 0; i < sizeof hex; i++)
        hex[i] = HEX[graph->fingerprint >> (60 - 4 * i) & 15];
    api_key(writer, "graph");
    api_put_text(writer, (ts_text){hex, sizeof hex});
}
