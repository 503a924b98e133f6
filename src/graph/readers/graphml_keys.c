#include "graph/readers/graphml_keys.h"

#include "graph/readers/quantity.h"
#include "graph/readers/readers.h"
#include "graph/tuning.h"
#include <stdlib.h>

static const ts_role used_roles[] = {TS_COST,    TS_REVERSE_COST, TS_CAPACITY, TS_REVERSE_CAPACITY,
                                     TS_MINIMUM, TS_LON,          TS_LAT,      TS_NODE_DEMAND};
enum {
    USED_ROLES = sizeof used_roles / sizeof *used_roles
};

/* Gephi writes its layout as floats whose keys are their names, beside the nodes' looks. Other
 * programs that pass such a file on keep the colours. */
enum {
    OWN_X = 1,
    OWN_LOOKS = 2,
    COLOURS = 4 | 8 | 16
};

static unsigned gephi_sign(const ts_element *element, ts_text id, ts_text name) {
    if (ts_text_among(name, "r g b"))
        return ts_text_is(name, "r") ? 4U : ts_text_is(name, "g") ? 8U : 16U;
    if (!ts_text_equal(id, name))
        return 0;
    if (ts_text_is(name, "x") && ts_text_is(ts_xml_attribute(element, "attr.type"), "float"))
        return OWN_X;
    return ts_text_among(name, "label size") ? OWN_LOOKS : 0;
}

bool ts_graphml_is_drawing(const ts_graphml_keys *keys) {
    unsigned signs = keys->gephi_signs;
    return !keys->columns.chosen[TS_LON].bytes &&
           ts_text_is(ts_text_of(keys->reading.names[TS_LON].text), "x") &&
           ((signs & COLOURS) == COLOURS || (signs & OWN_X && signs & OWN_LOOKS));
}

static void weigh_as_name(ts_graphml_keys *keys, ts_text name) {
    unsigned fit = keys->columns.chosen[TS_NODE].bytes
                       ? ts_columns_fit(&keys->columns, TS_NODE, name)
                   : ts_text_is(name, "name") ? 2
                                              : ts_text_is(name, "label");
    if (fit > keys->node_name_fit) {
        keys->node_name_fit = fit;
        keys->node_name = ts_show(name);
    }
}

ts_code ts_graphml_add_key(ts_graphml_keys *keys, ts_builder *builder, const ts_element *element) {
    ts_text id = ts_xml_attribute(element, "id"), name = ts_xml_attribute(element, "attr.name");
    ts_text domain = ts_xml_attribute(element, "for");
    name = name.length ? name : id;
    bool for_edges = !domain.length || ts_text_among(domain, "edge all");
    bool for_nodes = !domain.length || ts_text_among(domain, "node all");
    ts_graphml_key key = {TS_ROLES, .geometry = ts_text_is(name, "geometry"),
                          .for_edges = for_edges, .names_nodes = for_nodes, .name = ts_show(name)};
    if (for_nodes) {
        keys->gephi_signs |= gephi_sign(element, id, name);
        weigh_as_name(keys, name);
    }
    for (size_t i = 0; i < USED_ROLES; i++) {
        ts_role role = used_roles[i];
        unsigned fit = ts_columns_fit(&keys->columns, role, name);
        if (fit > key.fit && (role >= TS_LON ? for_nodes : for_edges)) {
            key.role = role;
            key.fit = fit;
        }
    }
    if (keys->keys.count == TS_MOST_GRAPHML_KEYS)
        return TS_BAD_FILE(builder->input, "there are more than %d keys", TS_MOST_GRAPHML_KEYS);
    uint32_t number;
    if (ts_id_table_add(&keys->ids, id, &number) != TS_OK || !TS_PUSH(&keys->keys, key))
        return TS_NO_MEMORY(builder->input);
    if (keys->ids.count != keys->keys.count)
        return TS_BAD_FILE(builder->input, "the key \"%s\" is declared twice", ts_show(id).text);
    if (ts_text_is(name, "osmid"))
        builder->attribution = TS_OSM_ATTRIBUTION;
    if (!for_edges && for_nodes && !builder->options->ignore_capacities &&
        !keys->columns.chosen[TS_CAPACITY].bytes && ts_column_among(name, "capacity throughput") &&
        builder->warnings.count < TS_COLUMN_WARNING_BYTES)
        return ts_builder_doubt(
            builder, TS_COLUMN_UNUSED,
            "the nodes' attribute \"%s\" is not used; give such limits in a request's "
            "\"nodes\", and name the edges' own with --columns capacity=NAME or capacity=",
            key.name.text);
    if (!builder->options->ignore_capacities || key.role < TS_CAPACITY || key.role > TS_MINIMUM)
        return TS_OK;
    ((ts_graphml_key *)keys->keys.items)[number].role = TS_ROLES;
    builder->limits_ignored = true;
    return TS_OK;
}

void ts_graphml_preset(ts_graphml_keys *keys, ts_text value) {
    ts_graphml_key *all = keys->keys.items;
    all[keys->keys.count - 1].preset = ts_show(ts_trim(value));
}

static bool is_number(ts_text text) {
    double value;
    return ts_parse_real(text, &value);
}

ts_code ts_graphml_value(ts_graphml_keys *keys, ts_builder *builder, const ts_graphml_key *key,
                         ts_text text, double *value) {
    if ((key->role >= TS_CAPACITY && key->role <= TS_MINIMUM) || key->role == TS_NODE_DEMAND)
        TS_TRY(ts_screen_cell(&keys->reading, builder, key->role, is_number, &text));
    if (text.length && (ts_is_digit(text.bytes[0]) || !ts_is_no_quantity(text)))
        return ts_input_real(builder->input, text, key->name.text, value);
    *value = key->role < TS_MINIMUM ? INFINITY : NAN;
    return TS_OK;
}

/* NetworkX declares an attribute once for each type that its values have. */
static ts_code choose(ts_graphml_keys *keys, ts_builder *builder, ts_role role) {
    const ts_input *input = builder->input;
    ts_graphml_key *all = keys->keys.items;
    const ts_graphml_key *best = NULL;
    for (size_t k = 0; k < keys->keys.count; k++)
        if (all[k].role == role && (!best || all[k].fit > best->fit))
            best = &all[k];
    const char *what = ts_role_key(role);
    keys->present[role] = best != NULL;
    if (best)
        keys->reading.names[role] = best->name;
    if (!best && keys->columns.chosen[role].length && role != TS_LON && role != TS_LAT)
        return TS_BAD_FILE(input, "there is no attribute \"%s\" for the %s",
                           ts_show(keys->columns.chosen[role]).text, what);
    for (size_t k = 0; best && k < keys->keys.count; k++) {
        if (all[k].role != role)
            continue;
        if (all[k].fit < best->fit)
            all[k].role = TS_ROLES;
        else if (strcmp(all[k].name.text, best->name.text) != 0)
            return TS_BAD_FILE(input,
                               "both \"%s\" and \"%s\" could be the %s; choose with --columns "
                               "%s=NAME",
                               best->name.text, all[k].name.text, what, what);
        else if (all[k].preset.text[0])
            TS_TRY(ts_graphml_value(keys, builder, &all[k], ts_text_of(all[k].preset.text),
                                    &keys->preset[role]));
    }
    return TS_OK;
}

static ts_code list_spares(ts_graphml_keys *keys, const ts_builder *builder) {
    ts_graphml_key *all = keys->keys.items;
    for (size_t k = 0; k < keys->keys.count; k++)
        if (all[k].for_edges && all[k].role == TS_ROLES && !all[k].geometry)
            TS_TRY(ts_spares_add(&keys->spares, builder, ts_text_of(all[k].name.text), TS_NONE));
    for (size_t k = 0; k < keys->keys.count; k++) {
        if (all[k].for_edges && all[k].role == TS_ROLES)
            all[k].spare = ts_spares_find(&keys->spares, ts_text_of(all[k].name.text));
        if (all[k].spare)
            ts_spares_see(&keys->spares, all[k].spare, ts_text_of(all[k].preset.text), NAN);
    }
    keys->reading.directions_known = true;
    return TS_OK;
}

ts_code ts_graphml_choose_keys(ts_graphml_keys *keys, ts_builder *builder) {
    keys->reading.columns = &keys->columns;
    for (ts_role role = 0; role < TS_ROLES; role++)
        keys->preset[role] = NAN;
    for (size_t i = 0; i < USED_ROLES; i++) {
        ts_role role = used_roles[i];
        if (!builder->options->ignore_capacities || role < TS_CAPACITY || role > TS_MINIMUM)
            TS_TRY(choose(keys, builder, role));
    }
    ts_graphml_key *all = keys->keys.items;
    for (size_t k = 0; k < keys->keys.count; k++)
        all[k].names_nodes = all[k].names_nodes && keys->node_name_fit &&
                             strcmp(all[k].name.text, keys->node_name.text) == 0;
    TS_TRY(list_spares(keys, builder));
    if (keys->present[TS_COST])
        return TS_OK;
    keys->preset[TS_COST] = 1;
    return ts_builder_warn(builder, "no attribute is known to be the cost, so every edge costs 1; "
                                    "name one with --columns cost=NAME");
}

const ts_graphml_key *ts_graphml_find_key(const ts_graphml_keys *keys, ts_text id) {
    uint32_t key = ts_ids_find(&keys->ids.ids, keys->ids.count, id);
    return key == TS_NONE ? NULL : (const ts_graphml_key *)keys->keys.items + key;
}

void ts_graphml_free_keys(ts_graphml_keys *keys) {
    ts_id_table_free(&keys->ids);
    free(keys->keys.items);
    ts_list_free(&keys->spares.list);
}
