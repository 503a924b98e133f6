/* One flat GraphML graph, as NetworkX, OSMnx, igraph, Gephi and yEd write it. */
#include "graph/readers/readers.h"

#include "graph/readers/graphml_keys.h"
#include "graph/readers/graphml_names.h"
#include "graph/tuning.h"
#include <stdlib.h>

/* The depth of each element: <graphml>, <graph> or <key>, <node> or <edge>, <data>. */
enum {
    GRAPH = 1,
    ITEM,
    DATA
};

typedef struct graphml {
    ts_builder *builder;
    ts_graphml_keys keys;
    ts_graphml_names names;
    enum {
        ELSEWHERE,
        IN_KEY,
        IN_GRAPH
    } section;
    bool graph_seen, directed;
    size_t no_cost; /* edges closed by "inf" or "nan" */
    /* The node or edge that is open. */
    bool in_item, is_edge, two_way, in_label;
    uint32_t from, to;
    double values[TS_ROLES];
    ts_list line; /* ts_point */
    const ts_graphml_key *key;
} graphml;

bool ts_recognise_graphml(ts_text start) {
    return ts_xml_mentions(start, "graphml");
}

static ts_code open_graph(graphml *file, const ts_element *element) {
    if (file->graph_seen)
        return TS_BAD_FILE(file->builder->input, "there is a second or a nested <graph>");
    file->graph_seen = true;
    file->section = IN_GRAPH;
    file->directed = ts_text_is(ts_xml_attribute(element, "edgedefault"), "directed");
    TS_TRY(ts_graphml_choose_keys(&file->keys, file->builder));
    return file->directed ? TS_OK : ts_note_two_way(file->builder);
}

static ts_code open_edge(graphml *file, const ts_element *element) {
    ts_builder *builder = file->builder;
    TS_TRY(ts_builder_node(builder, ts_xml_attribute(element, "source"), &file->from));
    TS_TRY(ts_builder_node(builder, ts_xml_attribute(element, "target"), &file->to));
    ts_text directed = ts_xml_attribute(element, "directed");
    file->two_way = directed.length ? !ts_text_among(directed, "true 1") : !file->directed;
    /* OSMnx's edge ids repeat: they only tell parallel edges apart. */
    if (builder->ids_repeat)
        return TS_OK;
    char buffer[TS_ID_BUFFER];
    ts_text id = ts_xml_attribute(element, "id");
    uint32_t edge;
    if (ts_id_table_add(&builder->edge_ids,
                        id.length ? id : ts_format_whole(builder->edges.count + 1, buffer),
                        &edge) != TS_OK)
        return TS_NO_MEMORY(builder->input);
    builder->ids_repeat = edge != builder->edges.count;
    if (builder->ids_repeat)
        ts_id_table_free(&builder->edge_ids);
    return TS_OK;
}

static ts_code open_item(graphml *file, const ts_element *element) {
    if (ts_xml_is(element, "hyperedge"))
        return TS_BAD_FILE(file->builder->input, "hyperedges are not supported");
    file->is_edge = ts_xml_is(element, "edge");
    file->in_item = file->is_edge || ts_xml_is(element, "node");
    file->line.count = 0;
    memcpy(file->values, file->keys.preset, sizeof file->values);
    if (ts_xml_is(element, "node"))
        return ts_builder_node(file->builder, ts_xml_attribute(element, "id"), &file->from);
    return file->in_item ? open_edge(file, element) : TS_OK;
}

/* yEd keeps a node's label deep inside its looks, before the next tag. */
static ts_code end_yed_label(graphml *file, const ts_element *element) {
    ts_text chosen = file->keys.columns.chosen[TS_NODE];
    bool wanted = file->in_label && !file->keys.node_name_fit &&
                  (!chosen.bytes || ts_text_is(chosen, "label"));
    file->in_label = false;
    if (!wanted)
        return TS_OK;
    file->keys.node_name = ts_show(ts_text_of("label"));
    return ts_graphml_name(&file->names, file->builder, file->from, ts_trim(element->text));
}

static ts_code open_element(void *context, const ts_element *element) {
    graphml *file = context;
    const ts_input *input = file->builder->input;
    TS_TRY(end_yed_label(file, element));
    file->in_label =
        element->depth > DATA && file->in_item && !file->is_edge && ts_xml_is(element, "NodeLabel");
    if (ts_xml_is(element, "graph") && (element->depth == GRAPH || file->in_item))
        return open_graph(file, element);
    if (element->depth == GRAPH && ts_xml_is(element, "key")) {
        if (file->graph_seen)
            return TS_BAD_FILE(input, "a <key> must come before the <graph>");
        file->section = IN_KEY;
        return ts_graphml_add_key(&file->keys, file->builder, element);
    }
    if (element->depth == ITEM && file->section == IN_GRAPH)
        return open_item(file, element);
    if (element->depth == DATA && file->in_item && ts_xml_is(element, "data")) {
        ts_text id = ts_xml_attribute(element, "key");
        file->key = ts_graphml_find_key(&file->keys, id);
        if (!file->key)
            return TS_BAD_FILE(input, "the key \"%s\" is not declared", ts_show(id).text);
    }
    return TS_OK;
}

/* "LINESTRING (x y, x y, ...)". Any other geometry leaves the edge straight. */
static ts_code read_geometry(graphml *file, ts_text text) {
    file->line.count = 0;
    if (!ts_text_starts(ts_next_part(&text, "("), "LINESTRING"))
        return TS_OK;
    for (ts_text rest = ts_next_part(&text, ")"); rest.length;) {
        ts_text pair = ts_next_part(&rest, ",");
        ts_point point;
        TS_TRY(ts_input_real(file->builder->input, ts_next_word(&pair), "geometry's x", &point.x));
        TS_TRY(ts_input_real(file->builder->input, ts_next_word(&pair), "geometry's y", &point.y));
        if (!TS_PUSH(&file->line, point))
            return TS_NO_MEMORY(file->builder->input);
    }
    return TS_OK;
}

static ts_code close_data(graphml *file, ts_text text) {
    const ts_graphml_key *key = file->key;
    file->key = NULL;
    if (key->geometry)
        return read_geometry(file, text);
    if (key->names_nodes && !file->is_edge)
        TS_TRY(ts_graphml_name(&file->names, file->builder, file->from, text));
    if (key->spare && file->is_edge)
        ts_spares_see(&file->keys.spares, key->spare, text, file->values[TS_COST]);
    if (key->role == TS_ROLES || !text.length)
        return TS_OK;
    return ts_graphml_value(&file->keys, file->builder, key, text, &file->values[key->role]);
}

static bool lies_at(const ts_builder *builder, uint32_t node, ts_point point) {
    if (node >= builder->points.count)
        return false;
    ts_point place = ((const ts_point *)builder->points.items)[node];
    return fabs(place.x - point.x) + fabs(place.y - point.y) <=
           TS_SAME_PLACE_TOLERANCE * (1 + fabs(point.x) + fabs(point.y));
}

/* A geometry may run either way, or be projected while the nodes are in degrees. */
static ts_code add_bends(graphml *file) {
    const ts_point *line = file->line.items;
    size_t count = file->line.count;
    if (count < 3)
        return TS_OK;
    ts_builder *builder = file->builder;
    bool forward =
        lies_at(builder, file->from, line[0]) && lies_at(builder, file->to, line[count - 1]);
    bool backward =
        lies_at(builder, file->to, line[0]) && lies_at(builder, file->from, line[count - 1]);
    for (size_t i = 1; (forward || backward) && i + 1 < count; i++)
        TS_TRY(ts_builder_bend(builder, line[forward ? i : count - 1 - i]));
    return TS_OK;
}

static ts_code settle_cost(const graphml *file, double *cost) {
    if (*cost < 0 && file->keys.present[TS_REVERSE_COST])
        *cost = INFINITY;
    if (ts_valid_cost(fabs(*cost)))
        return TS_OK;
    if (isnan(*cost))
        return TS_BAD_FILE(file->builder->input, "the edge has no cost, and its key no default");
    return TS_BAD_FILE(file->builder->input, "the cost %g is above %g in size", *cost,
                       TS_MAX_VALUE);
}

static ts_code close_edge(graphml *file) {
    const double *values = file->values;
    file->no_cost += values[TS_COST] == INFINITY;
    TS_TRY(settle_cost(file, &file->values[TS_COST]));
    ts_spares_see_cost(&file->keys.spares, values[TS_COST]);
    ts_edge edge = ts_edge_between(file->from, file->to, file->values[TS_COST], file->two_way);
    if (!isnan(file->values[TS_REVERSE_COST])) {
        edge.reverse_cost = file->values[TS_REVERSE_COST];
        TS_TRY(settle_cost(file, &edge.reverse_cost));
    }
    TS_TRY(ts_builder_edge(file->builder, edge));
    TS_TRY(ts_builder_limit_edge(
        file->builder,
        (ts_edge_limits){values[TS_CAPACITY], values[TS_REVERSE_CAPACITY], values[TS_MINIMUM]}));
    return add_bends(file);
}

static ts_code close_element(void *context, const ts_element *element) {
    graphml *file = context;
    TS_TRY(end_yed_label(file, element));
    if (element->depth == GRAPH)
        file->section = ELSEWHERE;
    if (element->depth == DATA && file->key)
        return close_data(file, ts_trim(element->text));
    if (element->depth == ITEM && file->section == IN_KEY && ts_xml_is(element, "default"))
        ts_graphml_preset(&file->keys, element->text);
    if (element->depth != ITEM || !file->in_item)
        return TS_OK;
    file->in_item = false;
    if (ts_xml_is(element, "edge"))
        return close_edge(file);
    /* As in NetworkX, a supply is a negative demand. */
    if (!isnan(file->values[TS_NODE_DEMAND]))
        TS_TRY(ts_builder_amount(file->builder, file->from, -file->values[TS_NODE_DEMAND]));
    ts_point point = {file->values[TS_LON], file->values[TS_LAT]};
    return isnan(point.x) || isnan(point.y) ? TS_OK
                                            : ts_builder_place(file->builder, file->from, point);
}

/* With --coordinates, the choice of `node` may be meant for that file alone. */
static ts_code settle_names(const graphml *file) {
    ts_builder *builder = file->builder;
    ts_text chosen = file->keys.columns.chosen[TS_NODE];
    const char *attribute = file->keys.node_name.text;
    if (*attribute)
        return chosen.length ? ts_graphml_rename(&file->names, builder, attribute)
                             : ts_graphml_offer_names(&file->names, builder, attribute);
    if (!chosen.length || ts_text_is(chosen, "id") || builder->options->coordinates)
        return TS_OK;
    return ts_builder_doubt(
        builder, TS_COLUMN_UNUSED,
        "nodes go by their ids: they have no attribute \"%s\" for --columns node=",
        ts_show(chosen).text);
}

static ts_code report(const graphml *file) {
    TS_TRY(settle_names(file));
    if (ts_graphml_is_drawing(&file->keys) && file->builder->points.count &&
        !file->builder->options->coordinates) {
        file->builder->geographic = false;
        TS_TRY(ts_builder_warn(file->builder, "x and y are taken as Gephi's layout; if they are "
                                              "degrees, give --columns lon=x,lat=y"));
    }
    if (file->no_cost)
        TS_TRY(ts_builder_warn(file->builder, "edges with no number for a cost are closed: %zu",
                               file->no_cost));
    return file->graph_seen
               ? ts_spares_report(&file->keys.spares, file->builder, &file->keys.reading)
               : TS_OK;
}

ts_code ts_read_graphml(ts_builder *builder) {
    graphml file = {.builder = builder};
    TS_TRY(ts_columns_parse(builder->options->columns, &file.keys.columns, builder->input));
    builder->ids_repeat =
        file.keys.columns.chosen[TS_EDGE_ID].bytes && !file.keys.columns.chosen[TS_EDGE_ID].length;
    builder->geographic = true;
    ts_xml_reader reader = {"graphml", open_element, close_element, &file};
    ts_code code = ts_xml_parse(builder->input, &reader);
    if (code == TS_OK)
        code = report(&file);
    ts_graphml_free_keys(&file.keys);
    ts_graphml_free_names(&file.names);
    free(file.line.items);
    return code;
}
