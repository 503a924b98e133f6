/* The field numbers are those of OpenStreetMap's fileformat.proto and osmformat.proto. */
#include "graph/readers/osm/pbf_check.h"

#include "graph/readers/osm/protobuf.h"
#include <inttypes.h>
#include <stdlib.h>
#include <zlib.h>

/* The format's own limits. */
enum {
    LARGEST_HEADER = 64 << 10,
    LARGEST_BLOCK = 32 << 20,
};

typedef struct check {
    ts_input *input;
    FILE *copy;
    uint64_t block, strings; /* the block's number, and the size of its string table */
    ts_list unpacked;
    const char *unsupported; /* why a block that may be valid was turned down */
} check;

static bool refuse(check *state, const char *feature) {
    state->unsupported = feature;
    return false;
}

typedef enum packing {
    WIDE,          /* 64-bit numbers */
    NARROW,        /* 32-bit numbers */
    STRINGS,       /* places in the string table */
    STRING_DELTAS, /* the same, as zigzag differences */
} packing;

static bool check_packed(const check *state, ts_text rest, packing kind) {
    for (uint64_t value, sum = 0; rest.length;) {
        if (!ts_take_varint(&rest, kind == WIDE ? 9 : 5, &value))
            return false;
        sum += value & 1 ? ~(value >> 1) : value >> 1;
        if (kind >= STRINGS && (kind == STRINGS ? value : sum) >= state->strings)
            return false;
    }
    return true;
}

static bool check_dense_info(const check *state, ts_text bytes) {
    static const packing kinds[] = {[1] = NARROW, NARROW, WIDE, NARROW, STRING_DELTAS, NARROW};
    ts_message info = {bytes, .strings = TS_FIELD(7) - TS_FIELD(1)};
    while (ts_message_next(&info))
        info.bad = !check_packed(state, info.bytes, kinds[info.field]);
    return !info.bad;
}

static bool check_dense_nodes(const check *state, ts_text bytes) {
    enum {
        IDS = 1,
        INFO = 5,
        LATS = 8,
        LONS,
        TAGS
    };
    ts_message nodes = {bytes, .strings = TS_FIELD(IDS) | TS_FIELD(INFO) | TS_FIELD(LATS) |
                                          TS_FIELD(LONS) | TS_FIELD(TAGS)};
    while (ts_message_next(&nodes))
        nodes.bad = nodes.field == INFO
                        ? !check_dense_info(state, nodes.bytes)
                        : !check_packed(state, nodes.bytes, nodes.field == TAGS ? STRINGS : WIDE);
    return !nodes.bad;
}

static bool check_way(check *state, ts_text bytes) {
    enum {
        ID = 1,
        KEYS,
        VALUES,
        INFO,
        NODES = 8,
        LATS
    };
    ts_message way = {bytes, TS_FIELD(ID),
                      .strings = TS_FIELD(KEYS) | TS_FIELD(VALUES) | TS_FIELD(INFO) |
                                 TS_FIELD(NODES) | TS_FIELD(LATS)};
    while (ts_message_next(&way)) {
        if (way.field == LATS)
            return refuse(state, "positions on its ways");
        if (way.field != ID && way.field != INFO) /* readosm does check the info */
            way.bad = !check_packed(state, way.bytes, way.field == NODES ? WIDE : STRINGS);
    }
    return !way.bad;
}

/* Relations and changesets are never decoded. */
static bool check_group(check *state, ts_text bytes) {
    enum {
        NODE = 1,
        DENSE_NODES,
        WAY,
        END = 6
    };
    ts_message group = {bytes, .strings = TS_FIELD(END) - TS_FIELD(NODE), .repeated = UINT64_MAX};
    while (ts_message_next(&group)) {
        if (group.field == NODE)
            return refuse(state, "nodes that are not dense");
        if (group.field == DENSE_NODES)
            group.bad = !check_dense_nodes(state, group.bytes);
        if (group.field == WAY)
            group.bad = !check_way(state, group.bytes);
    }
    return !group.bad;
}

static bool count_strings(check *state, ts_text bytes) {
    ts_message table = {bytes, .strings = TS_FIELD(1), .repeated = TS_FIELD(1)};
    while (ts_message_next(&table))
        state->strings++;
    return !table.bad;
}

static bool check_data(check *state, ts_text bytes) {
    enum {
        TABLE = 1,
        GROUP,
        GRANULARITY = 17,
        DATE_GRANULARITY,
        LAT_OFFSET,
        LON_OFFSET
    };
    ts_message block = {bytes, TS_FIELD(LON_OFFSET + 1) - TS_FIELD(GRANULARITY),
                        TS_FIELD(TABLE) | TS_FIELD(GROUP), .repeated = TS_FIELD(GROUP)};
    state->strings = 0;
    while (ts_message_next(&block)) {
        /* readosm stops at the granularity, and cannot step over the fields that follow it. */
        bool stopped = block.seen & TS_FIELD(GRANULARITY);
        if (stopped != (block.field >= GRANULARITY))
            return refuse(state, "its fields in an unusual order");
        if (block.field == TABLE)
            block.bad = !count_strings(state, block.bytes);
        else if (block.field == GROUP)
            block.bad = !check_group(state, block.bytes);
        else if (block.field != DATE_GRANULARITY &&
                 block.value != (block.field == GRANULARITY ? 100 : 0))
            return refuse(state, "an unusual scale or offset for its positions");
    }
    return !block.bad;
}

static bool check_features(check *state, ts_text bytes) {
    enum {
        REQUIRED_FEATURE = 4
    };
    ts_message header = {bytes, UINT64_MAX, UINT64_MAX, .repeated = UINT64_MAX};
    while (ts_message_next(&header))
        if (header.field == REQUIRED_FEATURE &&
            !ts_text_among(header.bytes, "OsmSchema-V0.6 DenseNodes"))
            return refuse(state, "history, or another feature beyond a plain extract");
    return !header.bad;
}

static ts_code bad_block(const check *state) {
    if (state->unsupported)
        return TS_BAD_FILE(state->input,
                           "block %" PRIu64 " has %s, which is not supported; rewrite the file "
                           "with osmium cat, or a history with osmium time-filter",
                           state->block, state->unsupported);
    return TS_BAD_FILE(state->input, "block %" PRIu64 " is damaged", state->block);
}

static ts_code unpack(check *state, ts_text *bytes) {
    enum {
        RAW = 1,
        SIZE,
        ZLIB,
        END = 8
    };
    ts_message blob = {*bytes, TS_FIELD(SIZE),
                       .strings = TS_FIELD(RAW) | (TS_FIELD(END) - TS_FIELD(ZLIB))};
    uint64_t size = 0;
    while (ts_message_next(&blob)) {
        if (blob.field > ZLIB)
            blob.bad = !refuse(state, "another compression than zlib");
        size = blob.field == SIZE ? blob.value : size;
    }
    *bytes = blob.bytes;
    if (!blob.bad && (blob.seen == TS_FIELD(RAW) ||
                      (blob.seen == (TS_FIELD(RAW) | TS_FIELD(SIZE)) && size == bytes->length)))
        return TS_OK;
    if (blob.bad || blob.seen != (TS_FIELD(SIZE) | TS_FIELD(ZLIB)) || size > LARGEST_BLOCK)
        return bad_block(state);
    TS_TRY(ts_input_count(state->input, size > bytes->length ? size - bytes->length : 0));
    state->unpacked.count = 0;
    Bytef *out = ts_list_add(&state->unpacked, size, 1);
    uLongf length = size;
    int status =
        out ? uncompress(out, &length, (const Bytef *)bytes->bytes, bytes->length) : Z_MEM_ERROR;
    if (status == Z_MEM_ERROR)
        return TS_NO_MEMORY(state->input);
    *bytes = (ts_text){state->unpacked.items, length};
    return status == Z_OK && length == size ? TS_OK : bad_block(state);
}

static ts_code take(const check *state, uint64_t count, uint64_t most, ts_text *bytes) {
    *bytes = ts_text_of("");
    if (count == 0 || count > most)
        return bad_block(state);
    TS_TRY(ts_input_bytes(state->input, count, bytes));
    if (bytes->length < count)
        return TS_BAD_FILE(state->input, "the file is cut short in block %" PRIu64, state->block);
    if (state->copy && fwrite(bytes->bytes, 1, count, state->copy) != count)
        return ts_input_system_failure(state->input, "write a temporary copy");
    return TS_OK;
}

static ts_code check_block(check *state) {
    enum {
        TYPE = 1,
        INDEX,
        SIZE
    };
    ts_text bytes;
    TS_TRY(take(state, 4, 4, &bytes));
    uint64_t size = 0;
    for (size_t i = 0; i < bytes.length; i++)
        size = size << 8 | (unsigned char)bytes.bytes[i];
    TS_TRY(take(state, size, LARGEST_HEADER, &bytes));
    ts_message header = {bytes, TS_FIELD(SIZE), .strings = TS_FIELD(TYPE) | TS_FIELD(INDEX)};
    bool first = state->block == 1, expected = false;
    for (size = 0; ts_message_next(&header);) {
        if (header.field == TYPE)
            expected = ts_text_equal(header.bytes, ts_text_of(first ? "OSMHeader" : "OSMData"));
        size = header.field == SIZE ? header.value : size;
    }
    if (header.bad || !expected)
        return bad_block(state);
    TS_TRY(take(state, size, LARGEST_BLOCK, &bytes));
    TS_TRY(unpack(state, &bytes));
    bool valid = first ? check_features(state, bytes) : check_data(state, bytes);
    return valid ? TS_OK : bad_block(state);
}

ts_code ts_pbf_check(ts_input *input, FILE *copy) {
    check state = {.input = input, .copy = copy};
    ts_code code = TS_OK;
    for (state.block = 1; code == TS_OK && ts_input_more(input); state.block++)
        code = check_block(&state);
    free(state.unpacked.items);
    return code == TS_OK ? input->code : code;
}
