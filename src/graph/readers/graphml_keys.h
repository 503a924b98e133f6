/* GraphML's <key> elements: which attribute is the cost, a position or a geometry. */
#ifndef TS_GRAPH_READERS_GRAPHML_KEYS_H
#define TS_GRAPH_READERS_GRAPHML_KEYS_H

#include "graph/builder.h"
#include "graph/readers/columns.h"
#include "graph/readers/xml.h"

typedef struct ts_graphml_key {
    ts_role role; /* TS_ROLES for none */
    unsigned fit;
    bool geometry;
    ts_shown name;
    ts_shown preset; /* its <default> */
} ts_graphml_key;

/* Zero it and set `columns`. */
typedef struct ts_graphml_keys {
    ts_columns columns;
    ts_id_table ids;
    ts_list keys;
    bool present[TS_ROLES];
    double preset[TS_ROLES]; /* NaN for none */
} ts_graphml_keys;

ts_code ts_graphml_add_key(ts_graphml_keys *keys, ts_builder *builder, const ts_element *element);
/* Sets the default of the last key. */
void ts_graphml_preset(ts_graphml_keys *keys, ts_text value);
/* After the last key: keeps the best attribute for each role. */
ts_code ts_graphml_choose_keys(ts_graphml_keys *keys, ts_builder *builder);
/* NULL if there is no such key. */
const ts_graphml_key *ts_graphml_find_key(const ts_graphml_keys *keys, ts_text id);
void ts_graphml_free_keys(ts_graphml_keys *keys);

#endif
