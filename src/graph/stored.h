/* The graph in an index file; graph.h declares how it is saved and mapped. */
#ifndef TS_GRAPH_STORED_H
#define TS_GRAPH_STORED_H

#include "graph/graph.h"

/* A hash of the stored parts that can show in an answer. */
uint64_t ts_graph_hash(const ts_graph *graph);

#endif
