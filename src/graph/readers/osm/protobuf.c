#include "graph/readers/osm/protobuf.h"

#include "graph/text.h"

enum {
    WIRE_NUMBER = 0,
    WIRE_STRING = 2
};

bool ts_take_varint(ts_text *rest, unsigned most_bytes, uint64_t *value) {
    *value = 0;
    for (unsigned i = 0; i < most_bytes && i < rest->length; i++) {
        uint64_t byte = (unsigned char)rest->bytes[i];
        *value |= (byte & 0x7f) << 7 * i;
        if (byte < 0x80) {
            *rest = ts_text_after(*rest, i + 1);
            return true;
        }
    }
    return false;
}

static bool take_field(ts_message *message) {
    size_t before = message->rest.length;
    uint64_t tag;
    if (!ts_take_varint(&message->rest, 2, &tag) || tag >> 3 >= 64 ||
        before - message->rest.length != (tag < 0x80 ? 1 : 2))
        return false;
    message->field = (unsigned)(tag >> 3);
    uint64_t field = TS_FIELD(message->field);
    if (field & message->seen & ~message->repeated)
        return false;
    message->seen |= field;
    if ((tag & 7) == WIRE_NUMBER && field & message->numbers)
        return ts_take_varint(&message->rest, 10, &message->value);
    if ((tag & 7) != WIRE_STRING || !(field & message->strings) ||
        !ts_take_varint(&message->rest, 5, &message->value) ||
        message->value > message->rest.length)
        return false;
    message->bytes = (ts_text){message->rest.bytes, message->value};
    message->rest = ts_text_after(message->rest, message->value);
    return true;
}

bool ts_message_next(ts_message *message) {
    if (message->bad || !message->rest.length)
        return false;
    message->bad = !take_field(message);
    return !message->bad;
}
