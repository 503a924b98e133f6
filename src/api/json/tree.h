/* Reading with jansson.
 *
 * A tree can take 80 times the memory of its text, so it is loaded one level at a time. An array
 * or object inside it is checked and set aside: it stays in the text until its reader either loads
 * it in turn or walks it as a bulk list. So does a value that jansson would not keep as written. */
#ifndef API_JSON_TREE_H
#define API_JSON_TREE_H

#include "api/json/syntax.h"

typedef struct api_tree {
    json_t *json; /* in the task's heap, counted as parsed bytes; NULL on refusal */
    /* A key that comes twice, or NULL. The object then ends before its second coming. */
    const json_t *repeated_key;
} api_tree;

/* Loads and passes the array or object that api_peek has shown. */
api_tree api_load_tree(api_scanner *scan);
/* Where the text of a tree's member or item begins, if that was set aside; else NULL. */
const char *api_set_aside_text(const api_scanner *scan, const json_t *child);

/* Loads a string, or a number as a real, that the scanner has passed. NULL on refusal. */
const json_t *api_load_scalar(api_scanner *scan, ts_text text);

#endif
