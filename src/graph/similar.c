#include "graph/similar.h"

#include "base/error.h"
#include "graph/text.h"

static void count_pair(ts_similar_ids *similar, uint32_t one, uint32_t other) {
    if (!similar->count++) {
        similar->one = one < other ? one : other;
        similar->other = one < other ? other : one;
    }
}

/* Fills `spellings` with what the ids that change fold to, and `owners` with the first id for each.
 */
static ts_code fold_all(const ts_id_table *table, ts_id_table *spellings, ts_list *owners,
                        ts_similar_ids *similar) {
    size_t steps = 0;
    for (uint32_t item = 0; item < table->count; item++) {
        char digits[TS_ID_BUFFER];
        ts_text id = ts_ids_get(&table->ids, item, digits);
        steps += TS_MISS_STEPS + id.length;
        if (ts_stop_due(table->stop, &steps))
            return TS_ERR_STOPPED;
        ts_fold_buffer buffer;
        ts_text folded = ts_fold(id, &buffer);
        if (folded.bytes == id.bytes || ts_text_equal(folded, id))
            continue;
        uint32_t spelling;
        TS_TRY(ts_id_table_add(spellings, folded, &spelling));
        if (spelling < owners->count)
            count_pair(similar, ((const uint32_t *)owners->items)[spelling], item);
        else if (!TS_PUSH(owners, item))
            return TS_ERR_MEMORY;
    }
    return TS_OK;
}

static ts_code search(const ts_id_table *table, ts_id_table *spellings, ts_list *owners,
                      ts_similar_ids *similar) {
    TS_TRY(fold_all(table, spellings, owners, similar));
    if (spellings->count + similar->count == table->count)
        return TS_OK;
    /* The other ids are their own spellings. */
    size_t steps = 0;
    for (uint32_t spelling = 0; spelling < owners->count; spelling++) {
        char digits[TS_ID_BUFFER];
        ts_text folded = ts_ids_get(&spellings->ids, spelling, digits);
        steps += TS_MISS_STEPS + folded.length;
        if (ts_stop_due(table->stop, &steps))
            return TS_ERR_STOPPED;
        uint32_t twin = ts_ids_find(&table->ids, table->count, folded);
        if (twin != TS_NONE)
            count_pair(similar, twin, ((const uint32_t *)owners->items)[spelling]);
    }
    return TS_OK;
}

ts_code ts_find_similar_ids(const ts_id_table *table, ts_similar_ids *similar) {
    *similar = (ts_similar_ids){0};
    if (!table->ids.slot_count)
        return TS_OK;
    ts_id_table spellings = ts_id_table_new(table->text.budget, table->stop, table->ids.hash_key);
    ts_list owners = {.budget = table->text.budget};
    ts_code code = search(table, &spellings, &owners, similar);
    ts_list_free(&owners);
    ts_id_table_free(&spellings);
    return code;
}
