/* A path is small and strewn over a large graph, so its time is that of waiting for memory. Its
 * segments are therefore split in the order in which they arise, many waits at once, and a list
 * keeps the order in which they are walked. */
#include "index/hierarchy/unpack.h"

#include "base/bits.h"
#include "base/error.h"

typedef struct ts_segment {
    uint32_t what; /* a reference; once handled, a crossing, or TS_NONE if it was split */
    uint32_t next;
} ts_segment;

static bool make_room(ts_unpacker *self, size_t count, size_t needed) {
    if (needed <= self->capacity)
        return true;
    self->capacity = TS_SEGMENT_GROWTH * needed;
    self->segments =
        ts_arena_copy(self->arena, self->segments, count, self->capacity, sizeof(ts_segment));
    self->crossings = TS_NEW(self->arena, uint32_t, self->capacity);
    return !self->arena->failed && needed < TS_NONE;
}

static bool must_stop(ts_unpacker *self) {
    if (self->grace) {
        self->grace--;
        return false;
    }
    self->steps += TS_MISS_STEPS;
    return ts_stop_due(self->stop, &self->steps);
}

static ts_code split_segments(ts_unpacker *self, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        if (must_stop(self))
            return TS_ERR_STOPPED;
        ts_segment segment = self->segments[i];
        ts_shortcut parts = self->paths[segment.what >> 1];
        uint32_t backwards = segment.what & 1;
        if (parts.second == TS_NONE) {
            self->segments[i].what = parts.first ^ backwards;
            continue;
        }
        if (!make_room(self, count, (size_t)count + 2))
            return TS_ERR_MEMORY;
        __builtin_prefetch(&self->paths[parts.first >> 1]);
        __builtin_prefetch(&self->paths[parts.second >> 1]);
        self->segments[i] = (ts_segment){TS_NONE, count};
        self->segments[count] =
            (ts_segment){(backwards ? parts.second : parts.first) ^ backwards, count + 1};
        self->segments[count + 1] =
            (ts_segment){(backwards ? parts.first : parts.second) ^ backwards, segment.next};
        count += 2;
    }
    return TS_OK;
}

static bool erase_cycles(ts_unpacker *self) {
    const ts_network *network = self->network;
    if (!self->visited) {
        self->visited = ts_bits_new(self->arena, network->node_count);
        self->position = TS_NEW(self->arena, uint32_t, network->node_count);
    }
    if (!self->visited || !self->position)
        return false;
    uint32_t *path = self->crossings, start = ts_crossing_end(network, path[0] ^ 1), kept = 0;
    for (size_t i = 0; i < self->length; i++) {
        uint32_t node = ts_crossing_end(network, path[i]);
        uint32_t before = ts_bits_has(self->visited, node) ? self->position[node] : TS_NONE;
        if (node == start) {
            kept = 0;
        } else if (before <= kept && ts_crossing_end(network, path[before - 1]) == node) {
            kept = before;
        } else {
            path[kept++] = path[i];
            self->position[node] = kept;
            ts_bits_add(self->visited, node);
        }
    }
    self->length = kept;
    return true;
}

ts_code ts_unpack(ts_unpacker *unpacker, const uint32_t *references, size_t count) {
    unpacker->length = 0;
    if (!count)
        return TS_OK;
    if (!make_room(unpacker, 0, count))
        return TS_ERR_MEMORY;
    for (uint32_t i = 0; i < count; i++)
        unpacker->segments[i] = (ts_segment){references[i], i + 1 < count ? i + 1 : TS_NONE};
    TS_TRY(split_segments(unpacker, (uint32_t)count));
    size_t length = 0;
    for (uint32_t i = 0; i != TS_NONE; i = unpacker->segments[i].next) {
        unpacker->crossings[length] = unpacker->segments[i].what;
        length += unpacker->segments[i].what != TS_NONE;
    }
    unpacker->length = length;
    return !unpacker->free_links || erase_cycles(unpacker) ? TS_OK : TS_ERR_MEMORY;
}
