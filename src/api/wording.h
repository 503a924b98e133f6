/* Pieces of the sentences of refusals and warnings. They lie in the thread's heap, and are empty
 * for lack of memory, which the heap remembers. */
#ifndef API_WORDING_H
#define API_WORDING_H

#include "api/json/values.h"

const char *api_words(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* An id in quotes. An edge also has its ends. */
typedef const char *api_namer(const ts_graph *graph, uint32_t item);
api_namer api_name_node, api_name_edge;
/* As in: "a", "b", "c" and 7 more. */
const char *api_name_some(const ts_graph *graph, api_namer *name, ts_items items);

#endif
