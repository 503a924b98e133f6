/* Reading a bulk list by hand, straight from text that api_load_tree has checked. Only strings with
 * escapes and numbers of unusual size go to jansson, one at a time. */
#ifndef API_JSON_BULK_IN_H
#define API_JSON_BULK_IN_H

#include "api/json/tree.h"

/* A value of a document. Read it once, before its walk moves on. */
typedef struct api_value {
    api_scanner *scan;
    const json_t *json; /* NULL: the value comes next in `scan` */
    bool in_bulk;       /* it lies within a bulk list */
    api_where where;
} api_value;

/* Walks an array or object that is still text. The loop also ends on a refusal.
 *
 *     for (api_items items = api_items_of(list); api_next_item(&items);)
 *         read &items.item;
 */
typedef struct api_items {
    api_value item;
    ts_mark mark; /* what jansson loads for an item is taken back before the next */
    uint64_t loaded_bytes;
} api_items;

api_items api_items_of(const api_value *list);
bool api_next_item(api_items *items);

/* Each reads the kind of value that api_peek has shown. */
bool api_scan_string(api_scanner *scan, ts_text *text);
bool api_scan_number(api_scanner *scan, double *number);

/* Runs take the items after the one just read, for as long as they have the usual form and no
 * amount is beyond `most` either way. They refuse nothing, and return how many they stored, at most
 * `room`. The item after a run is left to the general readers. */

/* In an array of numbers. */
size_t api_run_numbers(api_items *items, double most, double *values, size_t room);

typedef struct api_amount_run {
    uint32_t previous; /* the node of the item just read */
    uint32_t *nodes;
    double *values;
    size_t room;
} api_amount_run;
/* In an object of node id to number, or an array of {"node", "amount"}. */
size_t api_run_amounts(api_items *items, double most, api_amount_run run);

/* An item of a network's `edges`. The texts lie in the body. */
typedef struct api_plain_edge {
    ts_text from, to, id;
    double cost, capacity, minimum;
} api_plain_edge;
/* A run of one such item, with its fields in any order. `edge` comes with the defaults. */
bool api_run_edge(api_items *items, api_plain_edge *edge);

#endif
