/* GraphML's <key> elements: which attribute has which role. */
#ifndef TS_GRAPH_READERS_GRAPHML_KEYS_H
#define TS_GRAPH_READERS_GRAPHML_KEYS_H

#include "graph/builder.h"
#include "graph/readers/spares.h"
#include "graph/readers/xml.h"

typedef struct ts_graphml_key {
    ts_role role; /* TS_ROLES for none */
    unsigned fit;
    bool geometry, for_edges;
    bool names_nodes; /* one attribute at most, which several keys may declare */
    ts_spare *spare;  /* for an attribute of edges that has no role; may be NULL */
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
    ts_shown node_name;      /* the attribute that names the nodes, or could; may be empty */
    unsigned node_name_fit;
    unsigned gephi_signs;
    ts_spares spares;
    ts_reading reading;
} ts_graphml_keys;

ts_code ts_graphml_add_key(ts_graphml_keys *keys, ts_builder *builder, const ts_element *element);
/* Sets the default of the last key. */
void ts_graphml_preset(ts_graphml_keys *keys, ts_text value);
/* After the last key: keeps the best attribute for each role. */
ts_code ts_graphml_choose_keys(ts_graphml_keys *keys, ts_builder *builder);
/* Whether the positions are those of a drawing, whatever their range. */
bool ts_graphml_is_drawing(const ts_graphml_keys *keys);
/* Reads the value of an attribute that has a role. No number, as in "inf" or "nan", is INFINITY for
 * a cost or a capacity, and NaN for anything else. */
ts_code ts_graphml_value(ts_graphml_keys *keys, ts_builder *builder, const ts_graphml_key *key,
                         ts_text text, double *value);
/* NULL if there is no such key. */
const ts_graphml_key *ts_graphml_find_key(const ts_graphml_keys *keys, ts_text id);
void ts_graphml_free_keys(ts_graphml_keys *keys);

#endif
