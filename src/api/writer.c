#include "api/writer.h"

#include "api/number.h"
#include "api/problem.h"
#include "api/utf8.h"
#include "graph/graph.h"
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
    FIRST_CAPACITY = 1000,
    ESCAPE_BYTES = 6, /* the most that one byte of text becomes */
    PAGE = 4096,
    HUGE_PAGE = 2 << 20,
};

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

static bool grow(api_writer *writer, size_t bytes) {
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

/* Where `bytes` may be written, or NULL. */
static inline char *room(api_writer *writer, size_t bytes) {
    if (writer->capacity - writer->length < bytes && !grow(writer, bytes))
        return NULL;
    return writer->bytes + writer->length;
}

/* The same after a comma, if one is due. */
static inline char *begin_item(api_writer *writer, size_t bytes) {
    char *out = room(writer, bytes + 1);
    if (out && writer->length && out[-1] != ':' && out[-1] != '[' && out[-1] != '{')
        *out++ = ',';
    return out;
}

static inline void end_item(api_writer *writer, const char *end) {
    writer->length = (size_t)(end - writer->bytes);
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

void api_open(api_writer *writer, char bracket) {
    api_put_json(writer, (ts_text){&bracket, 1});
}

void api_close(api_writer *writer, char bracket) {
    char *out = room(writer, 1);
    if (!out)
        return;
    *out = bracket;
    writer->length++;
}

void api_colon(api_writer *writer) {
    api_close(writer, ':');
}

void api_key(api_writer *writer, const char *key) {
    size_t length = strlen(key);
    char *out = begin_item(writer, length + 3);
    if (!out)
        return;
    *out++ = '"';
    end_item(writer, APPEND(mempcpy(out, key, length), "\":"));
}

/* Writes the character at text[*at], which is not plain ASCII, and steps over it. */
static char *escape_character(char *out, ts_text text, size_t *at) {
    unsigned char byte = (unsigned char)text.bytes[*at];
    size_t length = byte < 0x80 ? 0 : api_utf8_sequence(text.bytes + *at, text.length - *at);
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
        *out++ = "0123456789abcdef"[byte % 16];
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

/* A numeric id, the one kind that lies in its buffer, needs no escapes and has a known bound. */
static inline char *escape_id(char *out, ts_text id, const char buffer[TS_ID_BUFFER]) {
    if (id.bytes != buffer)
        return escape(out, id);
    memcpy(out, buffer, TS_ID_BUFFER);
    return out + id.length;
}

static inline void put_quoted(api_writer *writer, ts_text text, const char *id_buffer) {
    char *out = begin_item(writer, ESCAPE_BYTES * text.length + TS_ID_BUFFER + 2);
    if (!out)
        return;
    *out++ = '"';
    out = id_buffer ? escape_id(out, text, id_buffer) : escape(out, text);
    end_item(writer, APPEND(out, "\""));
}

void api_put_text(api_writer *writer, ts_text text) {
    put_quoted(writer, text, NULL);
}

void api_put_node(api_writer *writer, const ts_graph *graph, uint32_t node) {
    char buffer[TS_ID_BUFFER];
    put_quoted(writer, ts_graph_node_id(graph, node, buffer), buffer);
}

void api_put_edge(api_writer *writer, const ts_graph *graph, uint32_t edge) {
    char buffer[TS_ID_BUFFER];
    put_quoted(writer, ts_graph_edge_id(graph, edge, buffer), buffer);
}

void api_put_flow(api_writer *writer, const ts_graph *graph, const ts_flow *flow) {
    static const char frame[] = "{'edge':'','from':'','to':'','amount':}";
    char buffers[3][TS_ID_BUFFER];
    ts_text edge = ts_graph_edge_id(graph, flow->edge, buffers[0]);
    ts_text from = ts_graph_node_id(graph, flow->from, buffers[1]);
    ts_text to = ts_graph_node_id(graph, flow->to, buffers[2]);
    size_t ids = ESCAPE_BYTES * (edge.length + from.length + to.length);
    char *out = begin_item(writer, sizeof frame + ids + API_NUMBER_BYTES);
    if (!out)
        return;
    out = escape_id(APPEND(out, "{\"edge\":\""), edge, buffers[0]);
    out = escape_id(APPEND(out, "\",\"from\":\""), from, buffers[1]);
    out = escape_id(APPEND(out, "\",\"to\":\""), to, buffers[2]);
    out = api_format_number(APPEND(out, "\",\"amount\":"), flow->amount);
    end_item(writer, APPEND(out, "}"));
}

void api_put_json(api_writer *writer, ts_text json) {
    char *out = begin_item(writer, json.length);
    if (out)
        end_item(writer, mempcpy(out, json.bytes, json.length));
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
    char *out = begin_item(writer, API_NUMBER_BYTES);
    if (out)
        end_item(writer, api_format_number(out, number));
}

void api_put_count(api_writer *writer, uint64_t count) {
    char *out = begin_item(writer, API_NUMBER_BYTES);
    if (out)
        end_item(writer, api_format_count(out, count));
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
    char hex[17];
    snprintf(hex, sizeof hex, "%016" PRIx64, graph->fingerprint);
    api_member_string(writer, "graph", hex);
}
