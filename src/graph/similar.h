/* Ids that differ only in case, spacing, width, a final period or the spelling of a number. */
#ifndef TS_GRAPH_SIMILAR_H
#define TS_GRAPH_SIMILAR_H

#include "graph/ids.h"
#include "graph/tuning.h"

typedef struct ts_fold_buffer {
    char bytes[TS_LONGEST_FOLDED_ID + TS_ID_BUFFER];
} ts_fold_buffer;

/* The one spelling of all ids similar to `id`: in `buffer`, or `id` itself. Saved indexes hold such
 * spellings, so a change here is a change of their format. */
ts_text ts_fold(ts_text id, ts_fold_buffer *buffer);

typedef struct ts_similar_ids {
    uint32_t count;      /* of ids that folding would merge into another */
    uint32_t one, other; /* one such pair */
} ts_similar_ids;

/* Fails as ts_id_table_add does, under the table's budget and stop. */
ts_code ts_find_similar_ids(const ts_id_table *table, ts_similar_ids *similar);

#endif
