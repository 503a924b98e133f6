#include "api/names.h"

#include <string.h>
#include <xxhash.h>

/* The table's address seeds the hash, so no request can choose texts that all collide. */
static uint32_t *slot_of(const api_names *names, ts_text text) {
    size_t slot = XXH3_64bits_withSeed(text.bytes, text.length, (uintptr_t)names->slots);
    for (;; slot++) {
        uint32_t *number = &names->slots[slot & (names->slot_count - 1)];
        if (*number == TS_NONE)
            return number;
        ts_text held = names->texts[*number];
        if (held.length == text.length && !memcmp(held.bytes, text.bytes, text.length))
            return number;
    }
}

static bool enlarge(api_task *task, api_names *names) {
    size_t room = names->count ? 2 * (size_t)names->count : API_FIRST_ITEMS;
    api_names larger = {names->count,
                        api_grow(task, names->texts, names->count, room, sizeof *names->texts),
                        api_grow(task, NULL, 0, 2 * room, sizeof *names->slots), 2 * room};
    if (!larger.texts || !larger.slots)
        return false;
    memset(larger.slots, 0xff, larger.slot_count * sizeof *larger.slots);
    for (uint32_t i = 0; i < larger.count; i++)
        *slot_of(&larger, larger.texts[i]) = i;
    *names = larger;
    return true;
}

uint32_t api_name_number(api_task *task, api_names *names, ts_text text) {
    if (2 * (size_t)names->count == names->slot_count && !enlarge(task, names))
        return TS_NONE;
    uint32_t *number = slot_of(names, text);
    if (*number == TS_NONE) {
        names->texts[names->count] = text;
        *number = names->count++;
    }
    return *number;
}

uint32_t api_name_find(const api_names *names, ts_text text) {
    return names->count ? *slot_of(names, text) : TS_NONE;
}
