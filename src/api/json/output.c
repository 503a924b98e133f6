#include "api/json/output.h"

#include "base/decimal.h"
#include <sys/mman.h>

enum {
    PAGE = 4096,
    HUGE_PAGE = 2 << 20,
};

/* A bulk list's stand-in holds a bracket and its number; any other holds the text to write. */
typedef struct api_bulk_entry {
    api_bulk list;
    uint64_t number;
    const struct api_bulk_entry *previous;
} api_bulk_entry;

api_output api_output_for(const api_call *call) {
    if (!call)
        return (api_output){.limit = UINT64_MAX};
    return (api_output){.limit = call->limits->max_answer_bytes,
                        .budget = call->budget,
                        .cancelled = call->cancelled};
}

static void fail(api_output *out, api_problem failure) {
    out->failure = out->failure ? out->failure : failure;
}

/* ---- Room ---- */

static bool enlarge(api_output *out, size_t capacity) {
    if (!ts_budget_take(out->budget, capacity - out->capacity))
        return false;
    char *bytes = realloc(out->bytes, capacity);
    if (!bytes) {
        ts_budget_give_back(out->budget, capacity - out->capacity);
        return false;
    }
    /* Faulting a large answer in page by page takes longer than writing it. The advice covers
     * whole pages, so that the block stays one mapping, which realloc can move without copying. */
    size_t offset = (uintptr_t)bytes % PAGE;
    if (capacity / 2 >= HUGE_PAGE)
        madvise(bytes - offset, capacity + offset, MADV_HUGEPAGE);
    out->bytes = bytes;
    out->capacity = capacity;
    return true;
}

void api_expect(api_output *out, size_t bytes) {
    size_t capacity = out->length + bytes;
    if (!out->failure && capacity > out->capacity && capacity <= out->limit)
        enlarge(out, capacity);
}

bool api_make_room(api_output *out, size_t bytes) {
    if (out->length > out->limit)
        fail(out, API_TOO_LARGE);
    if (out->failure)
        return false;
    size_t ahead = API_FIRST_ANSWER_BYTES + out->length / API_ANSWER_GROWTH_DIVISOR;
    if (ahead > out->limit - out->length)
        ahead = out->limit - out->length;
    if (!enlarge(out, out->length + bytes + ahead))
        fail(out, API_OVERLOADED);
    return !out->failure;
}

/* ---- Time ---- */

void api_write_until(api_output *out, uint64_t deadline_ns) {
    out->deadline_ns = deadline_ns;
    out->next_poll = out->length + API_POLL_BYTES;
}

void api_take_back(api_output *out, size_t length) {
    out->length = length;
    if (out->late)
        out->failure = API_NO_PROBLEM;
    out->late = false;
}

bool api_output_poll(api_output *out) {
    if (out->failure)
        return false;
    out->next_poll = out->length + API_POLL_BYTES;
    bool left = out->cancelled && atomic_load_explicit(out->cancelled, memory_order_relaxed);
    out->late = !left && out->deadline_ns && api_now_ns() >= out->deadline_ns;
    if (left || out->late)
        fail(out, API_TIMEOUT);
    return !out->failure;
}

/* ---- Text ---- */

void api_put_text(api_output *out, ts_text json) {
    char *at = json.length ? api_reserve(out, json.length) : NULL;
    if (at)
        out->length = (size_t)((char *)mempcpy(at, json.bytes, json.length) - out->bytes);
}

void api_close(api_output *out, char bracket) {
    out->length -= !out->failure && out->length && out->bytes[out->length - 1] == ',';
    api_put_text(out, (ts_text){&bracket, 1});
}

json_t *api_bulk_value(api_output *out, api_bulk list) {
    api_bulk_entry *entry = api_heap_take(sizeof *entry);
    if (!entry)
        return NULL;
    *entry =
        (api_bulk_entry){list, out->last_bulk ? out->last_bulk->number + 1 : 0, out->last_bulk};
    out->last_bulk = entry;
    char word[1 + TS_NUMBER_BYTES] = "[";
    return api_stand_in((ts_text){word, (size_t)(ts_format_count(word + 1, entry->number) - word)});
}

static void write_stand_in(api_output *out, ts_text word) {
    if (word.bytes[0] != '[') {
        api_put_text(out, word);
        return;
    }
    uint64_t number = 0;
    ts_pass_digits(word.bytes + 1, word.bytes + word.length, &number);
    for (const api_bulk_entry *entry = out->last_bulk; entry; entry = entry->previous)
        if (entry->number == number)
            entry->list.write(out, &entry->list);
}

static void open_object(api_output *out) {
    if (!out->length)
        api_put_text(out, (ts_text){"{", 1});
}

void api_write_members(api_output *out, const json_t *object) {
    static const char mark[] = "\"\\u0000";
    open_object(out);
    const char *rest =
        json_dumps(object, JSON_COMPACT | JSON_EMBED | (out->is_ascii ? JSON_ENSURE_ASCII : 0));
    if (!rest)
        fail(out, API_OVERLOADED);
    if (!rest || !*rest)
        return;
    for (const char *found; (found = strstr(rest, mark));) {
        api_put_text(out, (ts_text){rest, (size_t)(found - rest)});
        ts_text word = {found + strlen(mark), strcspn(found + strlen(mark), "\"")};
        write_stand_in(out, word);
        rest = word.bytes + word.length + 1;
    }
    api_put_text(out, (ts_text){rest, strlen(rest)});
    api_put_text(out, (ts_text){",", 1});
}

void api_write_members_first(api_output *out, const json_t *object) {
    open_object(out);
    size_t before = out->length;
    api_write_members(out, object);
    size_t added = out->length - before;
    char *members = api_heap_take(added);
    if (!members)
        fail(out, API_OVERLOADED);
    if (!members || out->failure)
        return;
    memcpy(members, out->bytes + before, added);
    memmove(out->bytes + 1 + added, out->bytes + 1, before - 1);
    memcpy(out->bytes + 1, members, added);
}

char *api_output_end(api_output *out) {
    if (!out->failure && !out->is_table) {
        api_close(out, '}');
        api_put_text(out, (ts_text){"\n", 1});
    }
    if (out->length > out->limit)
        fail(out, API_TOO_LARGE);
    char *text = out->bytes;
    if (out->capacity)
        ts_budget_give_back(out->budget, out->capacity);
    out->bytes = NULL;
    out->capacity = 0;
    if (!out->failure)
        return text;
    free(text);
    return NULL;
}
