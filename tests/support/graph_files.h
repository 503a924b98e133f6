/* Graphs read from bytes in memory, for the unit tests and the fuzzers. A failure of these helpers
 * themselves aborts. */
#ifndef TESTS_SUPPORT_GRAPH_FILES_H
#define TESTS_SUPPORT_GRAPH_FILES_H

#include "graph/graph.h"
#include "graph/list.h"

/* An open file with no name in any folder. */
typedef struct memory_file {
    int descriptor;
    char path[32];
} memory_file;

memory_file memory_file_open(ts_text content);
void memory_file_close(memory_file *file);
ts_code read_bytes(ts_text content, const ts_read_options *options, ts_graph **graph,
                   ts_error *error);

/* Free its items. */
ts_list bytes_of_file(const char *path);

/* A PBF file around one uncompressed PrimitiveBlock. Free its items. */
ts_list pbf_around(ts_text block);

/* Saves to `saved`, or maps from `unread` with each array in a heap block of its exact size, where
 * a sanitizer sees any stray read. */
typedef struct memory_store {
    ts_store store;
    ts_list saved, arrays;
    ts_text unread;
} memory_store;

memory_store memory_store_of(const ts_graph *graph);
memory_store memory_store_over(ts_text bytes);
void memory_store_free(memory_store *store);

/* Reads every part of the graph. Names the first promise that it breaks, or gives NULL. */
const char *graph_fault(const ts_graph *graph);

#endif
