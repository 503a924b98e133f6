#include "server/gzip.h"
#include "server/tuning.h"
#include <stdlib.h>
#define ZLIB_CONST
#include <zlib.h>

enum {
    GZIP_ONLY = 16,       /* added to zlib's window bits */
    LENGTH_BYTES = 4,     /* a gzip member ends with its length, modulo 2^32 */
    DEFLATE_RATIO = 1032, /* the most that the format can reach */
};

/* One reading of the body. What goes beyond `capacity` is only counted. */
struct pass {
    char *text;
    uint64_t capacity, length;
};

static uInt step_within(uint64_t bytes) {
    return bytes < INFLATE_STEP_BYTES ? (uInt)bytes : INFLATE_STEP_BYTES;
}

/* `timeout_ms` is still compressed, so the deadline here is the server's cap. */
static bool must_stop(const api_call *call) {
    return atomic_load(call->cancelled) ||
           (api_now_ns() - call->arrival_ns) / 1000000 >= call->limits->max_timeout_ms;
}

/* Z_STREAM_END at the body's end, Z_OK if it stopped before, or zlib's error. */
static int read_members(z_stream *stream, const api_call *call, uint64_t most, struct pass *pass) {
    Bytef dropped[INFLATE_STEP_BYTES];
    const Bytef *end = (const Bytef *)call->body.bytes + call->body.length;
    stream->next_in = (const Bytef *)call->body.bytes;
    int code = Z_OK;
    while (code == Z_OK && pass->length <= most && !must_stop(call)) {
        bool kept = pass->length < pass->capacity;
        uInt room = kept ? step_within(pass->capacity - pass->length) : INFLATE_STEP_BYTES;
        stream->next_out = kept ? (Bytef *)pass->text + pass->length : dropped;
        stream->avail_out = room;
        stream->avail_in = step_within((uint64_t)(end - stream->next_in));
        code = inflate(stream, Z_NO_FLUSH);
        pass->length += room - stream->avail_out;
        if (code == Z_STREAM_END && stream->next_in < end)
            code = inflateReset(stream);
    }
    return code;
}

static int read_body(const api_call *call, uint64_t most, struct pass *pass) {
    z_stream stream = {0};
    int code = inflateInit2(&stream, MAX_WBITS + GZIP_ONLY);
    if (code == Z_OK)
        code = read_members(&stream, call, most, pass);
    inflateEnd(&stream);
    return code;
}

/* Right for a sound body of one member. Otherwise the first pass only finds the length. */
static uint64_t claimed_length(ts_text body, uint64_t most) {
    uint64_t length = 0;
    for (size_t i = 1; i <= LENGTH_BYTES && i <= body.length; i++)
        length = length << 8 | (unsigned char)body.bytes[body.length - i];
    return length <= most && length / DEFLATE_RATIO <= body.length ? length : 0;
}

static api_reply explain(int code, const api_call *call) {
    if (code == Z_MEM_ERROR)
        return api_refuse_memory();
    if (code == Z_BUF_ERROR)
        return api_refuse(API_INVALID_REQUEST, "The gzip body is cut short.");
    if (code != Z_OK)
        return api_refuse(API_INVALID_REQUEST,
                          "The body is not valid gzip, though its Content-Encoding says so.");
    if (atomic_load(call->cancelled))
        return (api_reply){0};
    return api_refuse(
        API_TIMEOUT,
        "Time ran out before the body was inflated. Send less, or raise --max-timeout-ms.");
}

api_reply gzip_inflate(const api_call *call, uint64_t most, struct memory *memory,
                       struct charge *charge, struct excess *refused) {
    for (uint64_t expected = claimed_length(call->body, most);;) {
        /* Without room it is still read: the refusal depends on its true length. */
        *refused = memory_take(memory, charge, expected + 1, expected);
        struct pass pass = {.capacity = refused->limit ? 0 : expected};
        pass.text = malloc(pass.capacity + 1);
        int code = pass.text ? read_body(call, most, &pass) : Z_MEM_ERROR;
        bool as_expected = code == Z_STREAM_END && pass.length == expected;
        if (as_expected && !refused->limit) {
            pass.text[pass.length] = '\0';
            return (api_reply){.status = 200, .body = pass.text, .length = pass.length};
        }
        free(pass.text);
        memory_set(memory, charge, 0);
        if (pass.length > most)
            *refused = (struct excess){LIMIT_BODY, pass.length, most, true};
        if (as_expected || pass.length > most)
            return (api_reply){0};
        *refused = (struct excess){0};
        if (code != Z_STREAM_END)
            return explain(code, call);
        expected = pass.length;
    }
}
