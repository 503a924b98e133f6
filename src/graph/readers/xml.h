/* Expat over an input, with entities, nesting and the size of one tag kept within bounds. */
#ifndef TS_GRAPH_READERS_XML_H
#define TS_GRAPH_READERS_XML_H

#include "graph/input.h"

typedef struct ts_element {
    const char *name;        /* without a namespace prefix */
    unsigned depth;          /* 0 for the root */
    const char **attributes; /* names and values by turns; none when the element closes */
    ts_text text;            /* what stands between the last tag and this one */
} ts_element;

/* The first failure ends the parse. The input's line follows the elements. */
typedef struct ts_xml_reader {
    const char *root;
    ts_code (*open)(void *context, const ts_element *element);
    ts_code (*close)(void *context, const ts_element *element);
    void *context;
} ts_xml_reader;

ts_code ts_xml_parse(ts_input *input, const ts_xml_reader *reader);
/* Empty if it is absent. */
ts_text ts_xml_attribute(const ts_element *element, const char *name);
/* Whether `start` is XML and has `tag` in it. */
bool ts_xml_mentions(ts_text start, const char *tag);

static inline bool ts_xml_is(const ts_element *element, const char *name) {
    return strcmp(element->name, name) == 0;
}

#endif
