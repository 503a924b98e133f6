/* The ids of the nodes or of the edges: a run of numbers, or texts with a hash table. */
#ifndef TS_GRAPH_IDS_H
#define TS_GRAPH_IDS_H

#include "base/store.h"
#include "graph/list.h"
#include "transship.h"

/* With no slots, item i is called `first` + i and there are no arrays. Otherwise its id is
 * text[start[i]] up to start[i + 1], and i lies in the slots, probed upwards from the id's hash. */
typedef struct ts_ids {
    uint64_t first;
    uint32_t text_bytes, slot_count; /* slot_count is a power of two */
    uint32_t *start;
    char *text;
    uint32_t *slots;
    /* While ids are collected, these bits of a slot repeat the hash's, so that a probe seldom has
     * to fetch another id's text. Otherwise 0. */
    uint32_t tag_bits;
    uint64_t hash_key; /* 0 for XXH3; else a random number, so that no input can plan collisions */
} ts_ids;

ts_text ts_ids_get(const ts_ids *ids, uint32_t item, char buffer[TS_ID_BUFFER]);
uint32_t ts_ids_find(const ts_ids *ids, uint32_t count, ts_text id);
void ts_ids_store(ts_ids *ids, uint32_t count, ts_store *store);
/* Whether arrays from a file are safe to use. */
bool ts_ids_valid(const ts_ids *ids, uint32_t count);
void ts_ids_free(ts_ids *ids);

/* Ids being collected. Starts zeroed; `ids` may be read at any time. */
typedef struct ts_id_table {
    ts_ids ids;
    uint32_t count;
    ts_list start, text;
    ts_list
        by_number; /* uint32_t: the item that a small number was last found to name, or TS_NONE */
    ts_stop stop;
} ts_id_table;

/* An empty table. `budget` may be NULL. */
ts_id_table ts_id_table_new(const ts_budget *budget, ts_stop stop, uint64_t hash_key);
/* The number of `id`, which is `count` if it is new. TS_ERR_MEMORY, TS_ERR_STOPPED, or
 * TS_ERR_TOO_LARGE past 4 GiB of text or 2^30 ids. */
ts_code ts_id_table_add(ts_id_table *table, ts_text id, uint32_t *item);
/* Hands the ids over and leaves the table empty. */
ts_ids ts_id_table_take(ts_id_table *table);
/* Frees the ids and leaves the table empty. */
void ts_id_table_free(ts_id_table *table);

#endif
