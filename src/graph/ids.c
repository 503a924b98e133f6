#include "graph/ids.h"

#include "base/arena.h"
#include "base/error.h"
#include "base/utf8.h"
#include "graph/text.h"
#include "graph/tuning.h"
#include <stdlib.h>
#include <xxhash.h>

static ts_text text_of(const ts_ids *ids, uint32_t item) {
    return (ts_text){ids->text + ids->start[item], ids->start[item + 1] - ids->start[item]};
}

ts_text ts_ids_get(const ts_ids *ids, uint32_t item, char buffer[TS_ID_BUFFER]) {
    return ids->slot_count ? text_of(ids, item) : ts_format_whole(ids->first + item, buffer);
}

/* The id, seven bytes to a coefficient, as a polynomial at `key` modulo the prime 2^61 - 1. Two ids
 * agree at no more keys than they have coefficients. */
static uint64_t keyed_digest(ts_text id, uint64_t key) {
    __extension__ typedef unsigned __int128 wide;
    const uint64_t prime = (UINT64_C(1) << 61) - 1;
    uint64_t sum = id.length;
    for (size_t at = 0; at < id.length; at += 7) {
        uint64_t coefficient =
            ts_pack_bytes(id.bytes + at, id.length - at < 7 ? id.length - at : 7);
        wide product = (wide)sum * (key & prime) + coefficient;
        sum = ((uint64_t)product & prime) + (uint64_t)(product >> 61);
        sum = (sum & prime) + (sum >> 61);
    }
    return sum;
}

static uint32_t hash_of(const ts_ids *ids, ts_text id) {
    if (!ids->hash_key)
        return (uint32_t)XXH3_64bits(id.bytes, id.length);
    uint64_t digest = keyed_digest(id, ids->hash_key);
    /* Ids that count upwards have digests that do, which linear probing takes badly. */
    digest *= ids->hash_key;
    return (uint32_t)((digest ^ digest >> 32) * ids->hash_key >> 32);
}

static uint32_t item_in(const ts_ids *ids, uint32_t entry) {
    return entry == TS_NONE ? TS_NONE : entry & ~ids->tag_bits;
}

/* The slot that holds `id`, or the empty one where it belongs. */
static uint32_t *slot_of(const ts_ids *ids, ts_text id, uint32_t hash) {
    uint32_t mask = ids->slot_count - 1;
    for (uint32_t slot = hash & mask;; slot = (slot + 1) & mask) {
        uint32_t entry = ids->slots[slot];
        if (entry == TS_NONE || (!((entry ^ hash) & ids->tag_bits) &&
                                 ts_text_equal(text_of(ids, item_in(ids, entry)), id)))
            return &ids->slots[slot];
    }
}

uint32_t ts_ids_find(const ts_ids *ids, uint32_t count, ts_text id) {
    if (ids->slot_count)
        return item_in(ids, *slot_of(ids, id, hash_of(ids, id)));
    uint64_t number;
    bool known = ts_parse_canonical(id, &number) && number - ids->first < count;
    return known ? (uint32_t)(number - ids->first) : TS_NONE;
}

void ts_ids_store(ts_ids *ids, uint32_t count, ts_store *store) {
    TS_STORE_VALUE(store, ids->first);
    TS_STORE_VALUE(store, ids->text_bytes);
    TS_STORE_VALUE(store, ids->slot_count);
    if (!ids->slot_count)
        return;
    TS_STORE_ARRAY(store, ids->start, (size_t)count + 1);
    TS_STORE_ARRAY(store, ids->text, ids->text_bytes);
    if (store->mapping || ids->slots) /* a fingerprint may leave them out */
        TS_STORE_ARRAY(store, ids->slots, ids->slot_count);
}

bool ts_ids_valid(const ts_ids *ids, uint32_t count) {
    if (!ids->slot_count)
        return ids->first <= TS_TENS[TS_LARGEST_TEN] - count;
    if (ids->slot_count & (ids->slot_count - 1) || ids->start[count] != ids->text_bytes)
        return false;
    for (uint32_t item = 0; item < count; item++) {
        uint32_t start = ids->start[item];
        if (start >= ids->start[item + 1] || start >= ids->text_bytes ||
            ts_utf8_continues(ids->text[start]))
            return false;
    }
    uint32_t empty = 0, taken = 0;
    for (uint32_t slot = 0; slot < ids->slot_count; slot++) {
        empty += ids->slots[slot] == TS_NONE;
        taken += ids->slots[slot] < count;
    }
    /* An empty slot is what ends a search. */
    return empty > 0 && taken == count && empty + taken == ids->slot_count &&
           ts_is_utf8((ts_text){ids->text, ids->text_bytes});
}

void ts_ids_free(ts_ids *ids) {
    free(ids->start);
    free(ids->text);
    free(ids->slots);
    *ids = (ts_ids){0};
}

static ts_code append_text(ts_id_table *table, ts_text id) {
    if (id.length > UINT32_MAX - table->text.count)
        return TS_ERR_TOO_LARGE;
    uint32_t end = (uint32_t)(table->text.count + id.length);
    bool added =
        TS_PUSH(&table->start, end) && ts_list_append(&table->text, id.bytes, id.length, 1);
    table->ids.start = table->start.items;
    table->ids.text = table->text.items;
    table->ids.text_bytes = end;
    return added ? TS_OK : TS_ERR_MEMORY;
}

/* Writes out the run of numbers that the next id breaks. */
static ts_code spell_out(ts_id_table *table) {
    TS_TRY(append_text(table, ts_text_of("")));
    char buffer[TS_ID_BUFFER];
    size_t steps = 0;
    for (uint32_t item = 0; item < table->count; item++, steps += TS_MISS_STEPS) {
        if (ts_stop_due(table->stop, &steps))
            return TS_ERR_STOPPED;
        TS_TRY(append_text(table, ts_format_whole(table->ids.first + item, buffer)));
    }
    table->ids.first = 0;
    return TS_OK;
}

/* In batches, so that the cache misses of one batch overlap. */
static ts_code fill_slots(ts_ids *ids, uint32_t count, ts_stop stop) {
    size_t steps = 0;
    uint32_t mask = ids->slot_count - 1, hashes[TS_HASH_BATCH];
    for (uint32_t first = 0; first < count; first += TS_HASH_BATCH) {
        uint32_t size = count - first < TS_HASH_BATCH ? count - first : TS_HASH_BATCH;
        steps += (size_t)size * TS_MISS_STEPS + ids->start[first + size] - ids->start[first];
        if (ts_stop_due(stop, &steps))
            return TS_ERR_STOPPED;
        for (uint32_t i = 0; i < size; i++) {
            hashes[i] = hash_of(ids, text_of(ids, first + i));
            __builtin_prefetch(&ids->slots[hashes[i] & mask], 1);
        }
        for (uint32_t i = 0; i < size; i++) {
            uint32_t slot = hashes[i] & mask;
            while (ids->slots[slot] != TS_NONE)
                slot = (slot + 1) & mask;
            ids->slots[slot] = (hashes[i] & ids->tag_bits) | (first + i);
        }
    }
    return TS_OK;
}

static ts_budget budget_of(const ts_id_table *table) {
    return table->text.budget ? *table->text.budget : (ts_budget){0};
}

static void free_slots(ts_id_table *table) {
    free(table->ids.slots);
    if (table->ids.slot_count)
        ts_budget_give_back(budget_of(table), table->ids.slot_count * sizeof *table->ids.slots);
}

/* Keeps the table at most half full. */
static ts_code grow_slots(ts_id_table *table) {
    if (table->count >= 1U << 30)
        return TS_ERR_TOO_LARGE;
    ts_ids *ids = &table->ids;
    uint32_t slot_count = TS_FIRST_ITEMS;
    while (slot_count / 2 <= table->count)
        slot_count *= 2;
    size_t bytes = slot_count * sizeof *ids->slots;
    if (!ts_budget_take(budget_of(table), bytes))
        return TS_ERR_MEMORY;
    uint32_t *slots = malloc(bytes);
    if (!slots) {
        ts_budget_give_back(budget_of(table), bytes);
        return TS_ERR_MEMORY;
    }
    free_slots(table);
    ids->slots = memset(slots, 0xff, bytes);
    ids->slot_count = slot_count;
    ids->tag_bits = ~(slot_count - 1);
    return fill_slots(ids, table->count, table->stop);
}

ts_id_table ts_id_table_new(const ts_budget *budget, ts_stop stop, uint64_t hash_key) {
    return (ts_id_table){.ids.hash_key = hash_key,
                         .start.budget = budget,
                         .text.budget = budget,
                         .by_number.budget = budget,
                         .stop = stop};
}

static ts_code add_text(ts_id_table *table, ts_text id, uint32_t *item) {
    ts_ids *ids = &table->ids;
    if (table->count >= ids->slot_count / 2)
        TS_TRY(grow_slots(table));
    uint32_t hash = hash_of(ids, id), *slot = slot_of(ids, id, hash);
    if (*slot == TS_NONE) {
        TS_TRY(append_text(table, id));
        *slot = (hash & ids->tag_bits) | table->count++;
    }
    *item = item_in(ids, *slot);
    return TS_OK;
}

/* Finding a text takes three cache misses, and finding a number this way one. */
static ts_code add_small_number(ts_id_table *table, ts_text id, size_t number, uint32_t *item) {
    ts_list *known = &table->by_number;
    if (number >= known->count) {
        size_t more = number + 1 - known->count;
        uint32_t *added = ts_list_add(known, more, sizeof *added);
        if (!added)
            return TS_ERR_MEMORY;
        memset(added, 0xff, more * sizeof *added);
    }
    uint32_t *entry = (uint32_t *)known->items + number;
    if (*entry == TS_NONE)
        TS_TRY(add_text(table, id, entry));
    *item = *entry;
    return TS_OK;
}

ts_code ts_id_table_add(ts_id_table *table, ts_text id, uint32_t *item) {
    ts_ids *ids = &table->ids;
    uint64_t number;
    bool numeric = ts_parse_canonical(id, &number);
    if (!ids->slot_count) {
        if (numeric && table->count == 0)
            ids->first = number;
        if (numeric && number - ids->first <= table->count) {
            *item = (uint32_t)(number - ids->first);
            table->count += *item == table->count;
            return TS_OK;
        }
        TS_TRY(spell_out(table));
    }
    if (numeric && number / TS_NUMBERS_PER_ID < table->count)
        return add_small_number(table, id, number, item);
    return add_text(table, id, item);
}

ts_ids ts_id_table_take(ts_id_table *table) {
    ts_ids ids = table->ids;
    for (uint32_t slot = 0; slot < ids.slot_count; slot++)
        ids.slots[slot] = item_in(&ids, ids.slots[slot]);
    ids.tag_bits = 0;
    ts_list_free(&table->by_number);
    ids.start = ts_list_take(&table->start, sizeof *ids.start);
    ids.text = ts_list_take(&table->text, 1);
    *table = ts_id_table_new(table->text.budget, table->stop, ids.hash_key);
    return ids;
}

void ts_id_table_free(ts_id_table *table) {
    free_slots(table);
    ts_list_free(&table->start);
    ts_list_free(&table->text);
    ts_list_free(&table->by_number);
    *table = ts_id_table_new(table->text.budget, table->stop, table->ids.hash_key);
}
