#include "graph/similar.h"

#include "base/error.h"
#include "graph/text.h"

/* `spellings` holds what the ids that change fold to, and `owners` the first id for each. */
static ts_code search(const ts_id_table *table, ts_id_table *spellings, ts_list *owners,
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
        if (ts_text_equal(folded, id))
            continue;
        uint32_t spelling, twin;
        TS_TRY(ts_id_table_add(spellings, folded, &spelling));
        if (spelling < owners->count)
            twin = ((const uint32_t *)owners->items)[spelling];
        else if (TS_PUSH(owners, item))
            twin = ts_ids_find(&table->ids, table->count, folded);
        else
            return TS_ERR_MEMORY;
        if (twin != TS_NONE && !similar->count++) {
            similar->one = twin < item ? twin : item;
            similar->other = twin < item ? item : twin;
        }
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
