/* The names that GraphML nodes have in an attribute, where their ids are only n0, n1, ... */
#ifndef TS_GRAPH_READERS_GRAPHML_NAMES_H
#define TS_GRAPH_READERS_GRAPHML_NAMES_H

#include "graph/builder.h"

/* Starts zeroed. */
typedef struct ts_graphml_names {
    ts_list text, spans; /* a span for each node, up to the last one that has a name */
} ts_graphml_names;

/* The first name that a node is given holds. */
ts_code ts_graphml_name(ts_graphml_names *names, const ts_builder *builder, uint32_t node,
                        ts_text name);
/* After the last node: makes the names the ids. A node without one keeps its id. */
ts_code ts_graphml_rename(const ts_graphml_names *names, ts_builder *builder,
                          const char *attribute);
/* Or else: says that they could be. */
ts_code ts_graphml_offer_names(const ts_graphml_names *names, ts_builder *builder,
                               const char *attribute);
void ts_graphml_free_names(ts_graphml_names *names);

#endif
