/* OpenStreetMap XML, in one pass and in any order: the nodes wait until all ways are known. Expat
 * is used directly, since readosm knows neither gzip, nor line numbers, nor deleted objects. */
#include "graph/readers/osm/roads.h"

#include "graph/readers/xml.h"
#include <stdlib.h>

typedef struct waiting_node {
    long long id;
    ts_point point;
    bool blocks;
} waiting_node;

typedef struct osm_xml {
    ts_roads *roads;
    ts_input *input;
    ts_list nodes; /* waiting_node */
    /* The node or way that is open. */
    enum {
        OTHER,
        NODE,
        WAY
    } object;
    ts_osm_tags tags;
    ts_list stops; /* long long */
} osm_xml;

/* Editors give negative ids to objects that were never uploaded. */
static ts_code read_id(const osm_xml *file, const ts_element *element, const char *name,
                       long long *id) {
    ts_text text = ts_xml_attribute(element, name);
    bool negative = ts_text_starts(text, "-");
    uint64_t size;
    TS_TRY(ts_input_whole(file->input, ts_text_after(text, negative), name, &size));
    if (size > INT64_MAX)
        return TS_BAD_FILE(file->input, "the %s %s is too large", name, ts_show(text).text);
    *id = negative ? -(long long)size : (long long)size;
    return TS_OK;
}

static ts_code add_node(osm_xml *file, const ts_element *element, const char *id_name) {
    waiting_node node = {0};
    TS_TRY(read_id(file, element, id_name, &node.id));
    TS_TRY(ts_input_real(file->input, ts_xml_attribute(element, "lon"), "lon", &node.point.x));
    TS_TRY(ts_input_real(file->input, ts_xml_attribute(element, "lat"), "lat", &node.point.y));
    if (!ts_valid_point(node.point, true))
        return TS_BAD_FILE(file->input, "longitude %g, latitude %g is not on the Earth",
                           node.point.x, node.point.y);
    return TS_PUSH(&file->nodes, node) ? TS_OK : TS_NO_MEMORY(file->input);
}

static ts_code open_object(osm_xml *file, const ts_element *element) {
    bool deleted = ts_text_is(ts_xml_attribute(element, "action"), "delete") ||
                   ts_text_is(ts_xml_attribute(element, "visible"), "false");
    file->object = OTHER;
    if (!deleted && (ts_xml_is(element, "node") || ts_xml_is(element, "way")))
        file->object = ts_xml_is(element, "node") ? NODE : WAY;
    file->tags = (ts_osm_tags){0};
    file->stops.count = 0;
    return file->object == NODE ? add_node(file, element, "id") : TS_OK;
}

static ts_code open_element(void *context, const ts_element *element) {
    osm_xml *file = context;
    if (element->depth == 1)
        return open_object(file, element);
    if (ts_xml_is(element, "tag"))
        ts_osm_tag(&file->tags, ts_xml_attribute(element, "k").bytes,
                   ts_xml_attribute(element, "v").bytes);
    if (file->object != WAY || !ts_xml_is(element, "nd"))
        return TS_OK;
    long long id;
    TS_TRY(read_id(file, element, "ref", &id));
    if (!TS_PUSH(&file->stops, id))
        return TS_NO_MEMORY(file->input);
    /* Overpass's "out geom" puts the positions on the way itself. */
    return ts_xml_attribute(element, "lat").length ? add_node(file, element, "ref") : TS_OK;
}

static ts_code close_element(void *context, const ts_element *element) {
    osm_xml *file = context;
    if (element->depth != 1)
        return TS_OK;
    /* Overpass ends a download that it gave up on with a remark, and as well-formed XML. */
    if (ts_xml_is(element, "remark") && ts_text_starts(ts_trim(element->text), "runtime error"))
        return TS_BAD_FILE(file->input, "the download is incomplete: %s",
                           ts_show(ts_trim(element->text)).text);
    if (file->object == WAY)
        return ts_roads_add_way(file->roads, &file->tags, file->stops.items, file->stops.count);
    waiting_node *nodes = file->nodes.items;
    if (file->object == NODE)
        nodes[file->nodes.count - 1].blocks = ts_osm_node_blocks(&file->tags);
    return TS_OK;
}

static ts_code read_all(osm_xml *file) {
    ts_xml_reader reader = {"osm", open_element, close_element, file};
    TS_TRY(ts_xml_parse(file->input, &reader));
    TS_TRY(ts_roads_index(file->roads));
    const waiting_node *nodes = file->nodes.items;
    for (size_t i = 0; i < file->nodes.count; i++)
        TS_TRY(ts_roads_place(file->roads, nodes[i].id, nodes[i].point, nodes[i].blocks));
    return TS_OK;
}

ts_code ts_roads_from_xml(ts_roads *roads) {
    osm_xml file = {.roads = roads, .input = roads->builder->input};
    ts_code code = read_all(&file);
    free(file.nodes.items);
    free(file.stops.items);
    return code;
}
