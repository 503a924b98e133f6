#include "api/json/tree.h"

#include "base/decimal.h"

/* Gives jansson its text in pieces, with [OFFSET] in the place of each value that is set aside. */
typedef struct feeder {
    api_scanner *scan;
    ts_text verbatim;  /* to be given next */
    const char *aside; /* the value that follows it, or NULL at the end */
    bool object, begun;
    const char *cut; /* where to close the object early, or NULL */
    size_t fed;
} feeder;

/* jansson has no integer of 19 digits for certain, no -0, which may be an id, and no infinity. */
static bool must_set_aside(ts_text value) {
    char first = value.bytes[0];
    if (!api_begins_number(first))
        return first == '[' || first == '{' || value.length > API_LONG_STRING_BYTES;
    return value.length >= TS_LARGEST_TEN || memchr(value.bytes, 'e', value.length) ||
           memchr(value.bytes, 'E', value.length) ||
           (value.length == 2 && !memcmp(value.bytes, "-0", 2));
}

static void plan_next_piece(feeder *feed, const char *from) {
    api_scanner *scan = feed->scan;
    ts_text *key = feed->object ? &(ts_text){0} : NULL;
    feed->aside = NULL;
    while (!feed->aside && scan->at != feed->cut && api_advance(scan, !feed->begun, key)) {
        ts_text value = api_skip(scan);
        feed->begun = true;
        feed->aside = value.length && must_set_aside(value) ? value.bytes : NULL;
    }
    feed->verbatim = (ts_text){from, (size_t)((feed->aside ? feed->aside : scan->at) - from)};
}

static size_t give_piece(void *buffer, size_t size, void *context) {
    feeder *feed = context;
    api_scanner *scan = feed->scan;
    size_t length = feed->verbatim.length < size ? feed->verbatim.length : size;
    if (length == size ? !api_proceed(scan->task) : api_refused(scan->task))
        return 0;
    if (length) {
        memcpy(buffer, feed->verbatim.bytes, length);
        feed->verbatim = (ts_text){feed->verbatim.bytes + length, feed->verbatim.length - length};
    } else if (feed->aside) {
        char *end = ts_format_count(stpcpy(buffer, "["), (uint64_t)(feed->aside - scan->start));
        length = (size_t)(stpcpy(end, "]") - (char *)buffer);
        plan_next_piece(feed, scan->at);
    } else if (feed->cut) {
        length = (size_t)snprintf(buffer, size, "}");
        feed->cut = NULL;
    }
    feed->fed += length;
    return length;
}

/* NULL also for a fault that only jansson sees, which leaves the task unrefused. */
static json_t *load(feeder *feed, size_t flags, json_error_t *error) {
    api_task *task = feed->scan->task;
    if (api_refused(task))
        return NULL;
    uint64_t room = task->call->limits->max_parsed_bytes - task->list_bytes;
    json_t *json = api_heap_load(give_piece, feed, flags, room, error);
    return api_within_memory(task) && !api_refused(task) ? json : NULL;
}

const json_t *api_load_scalar(api_scanner *scan, ts_text text) {
    feeder feed = {.scan = scan, .verbatim = text};
    json_t *json = load(&feed, JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL, NULL);
    if (!json)
        api_fail_syntax(scan, text.bytes, "the number is too large for a double");
    return json;
}

static json_t *load_container(feeder *feed, json_error_t *error) {
    const char *bracket = feed->scan->at;
    feed->object = *bracket == '{';
    api_descend(feed->scan);
    plan_next_piece(feed, bracket);
    return load(feed, JSON_REJECT_DUPLICATES, error);
}

/* Of several faults in a request the first is reported, so the members before a repeated key still
 * have to be read. The scanner stands at their object. */
static api_tree load_until_repeat(api_scanner scan, const char *key_end) {
    api_scanner walk = scan;
    feeder feed = {.scan = &scan};
    ts_text key = {0};
    api_descend(&walk);
    while (api_advance(&walk, !feed.cut, &key) && key.bytes + key.length < key_end) {
        api_skip(&walk);
        feed.cut = walk.at;
    }
    return (api_tree){load_container(&feed, NULL), api_load_scalar(&scan, key)};
}

api_tree api_load_tree(api_scanner *scan) {
    api_scanner before = *scan;
    feeder feed = {.scan = scan};
    json_error_t error = {0};
    json_t *json = load_container(&feed, &error);
    if (json || api_refused(scan->task))
        return (api_tree){json, NULL};
    /* The syntax is sound, so a key comes twice. jansson stopped after it, in the last piece. */
    const char *key_end = feed.verbatim.bytes - (unsigned)(feed.fed - (unsigned)error.position);
    *scan = before;
    api_skip(scan);
    return load_until_repeat(before, key_end);
}

const char *api_set_aside_text(const api_scanner *scan, const json_t *child) {
    return json_is_array(child) ? scan->start + json_integer_value(json_array_get(child, 0)) : NULL;
}
