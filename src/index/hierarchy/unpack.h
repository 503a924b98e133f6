/* From shortcuts to the links that they stand for, in time linear in those links. */
#ifndef TS_INDEX_HIERARCHY_UNPACK_H
#define TS_INDEX_HIERARCHY_UNPACK_H

#include "index/hierarchy/hierarchy.h"

typedef struct ts_unpacker {
    ts_arena *arena;
    const ts_network *network;
    const ts_shortcut *paths;
    bool free_links; /* then shortcuts may go round cycles, which the path leaves out */
    ts_stop stop;
    size_t grace; /* steps before `stop` counts, so that a plan in hand is still delivered */

    uint32_t *crossings; /* the last path, in order */
    size_t length;

    struct ts_segment *segments;
    size_t capacity, steps;
    uint64_t *visited;  /* the nodes that have a `position` */
    uint32_t *position; /* per node: the length that some path had when it got there */
} ts_unpacker;

/* Unpacks `count` references to paths that lie end to end. Set the fields up to `grace` and zero
 * the rest before the first call. TS_ERR_MEMORY or TS_ERR_STOPPED on failure. */
ts_code ts_unpack(ts_unpacker *unpacker, const uint32_t *references, size_t count);

#endif
