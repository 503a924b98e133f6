/* Walks the fields of a protocol buffer, strictly: only the kinds and encodings that every decoder
 * agrees on. */
#ifndef TS_GRAPH_READERS_OSM_PROTOBUF_H
#define TS_GRAPH_READERS_OSM_PROTOBUF_H

#include "transship.h"

#define TS_FIELD(number) (UINT64_C(1) << (number))

/* Set the first four fields: the others are sets of TS_FIELD. */
typedef struct ts_message {
    ts_text rest;
    uint64_t numbers, strings, repeated; /* the fields that are allowed */
    uint64_t seen;
    bool bad;
    /* The current field, with its value or its bytes. */
    unsigned field;
    uint64_t value;
    ts_text bytes;
} ts_message;

/* False at the end, and once the message is `bad`. */
bool ts_message_next(ts_message *message);
/* Takes a number of at most `most_bytes` off `rest`. */
bool ts_take_varint(ts_text *rest, unsigned most_bytes, uint64_t *value);

#endif
