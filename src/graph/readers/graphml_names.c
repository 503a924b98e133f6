#include "graph/readers/graphml_names.h"

#include <inttypes.h>

typedef struct span {
    size_t start, length;
    uint64_t line;
} span;

ts_code ts_graphml_name(ts_graphml_names *names, const ts_builder *builder, uint32_t node,
                        ts_text name) {
    TS_TRY(ts_builder_pad(builder, &names->spans, (size_t)node + 1, &(span){0}, sizeof(span)));
    span *own = (span *)names->spans.items + node;
    if (own->length)
        return TS_OK;
    *own = (span){names->text.count, name.length, builder->input->line};
    return ts_list_append(&names->text, name.bytes, name.length, 1) ? TS_OK
                                                                    : TS_NO_MEMORY(builder->input);
}

static span span_of(const ts_graphml_names *names, uint32_t node) {
    return node < names->spans.count ? ((const span *)names->spans.items)[node] : (span){0};
}

static ts_text name_of(const ts_graphml_names *names, uint32_t node) {
    span own = span_of(names, node);
    return own.length ? (ts_text){(const char *)names->text.items + own.start, own.length}
                      : ts_text_of("");
}

static ts_code add_named(const ts_graphml_names *names, ts_builder *builder, const ts_id_table *old,
                         const char *attribute) {
    uint32_t unnamed = 0;
    for (uint32_t node = 0, added; node < old->count; node++) {
        char buffer[TS_ID_BUFFER], other[TS_ID_BUFFER];
        ts_text id = ts_ids_get(&old->ids, node, buffer), name = name_of(names, node);
        unnamed += !name.length;
        name = name.length ? name : id;
        builder->input->line = span_of(names, node).line;
        TS_TRY(ts_builder_node(builder, name, &added));
        if (added != node)
            return TS_BAD_FILE(builder->input,
                               "the nodes \"%s\" and \"%s\" are both called \"%s\", so \"%s\" "
                               "cannot give their ids",
                               ts_show(ts_ids_get(&old->ids, added, other)).text, ts_show(id).text,
                               ts_show(name).text, attribute);
    }
    if (unnamed)
        TS_TRY(ts_builder_warn(builder, "nodes without a \"%s\" keep their ids: %" PRIu32,
                               attribute, unnamed));
    return ts_builder_column(builder, "node", ts_text_of(attribute));
}

ts_code ts_graphml_rename(const ts_graphml_names *names, ts_builder *builder,
                          const char *attribute) {
    ts_id_table old = builder->nodes;
    builder->nodes = (ts_id_table){0};
    ts_id_table_free(&builder->folded);
    ts_code code = add_named(names, builder, &old, attribute);
    ts_id_table_free(&old);
    return code;
}

/* A request that uses the names is refused, unless a name is the id of another node. */
ts_code ts_graphml_offer_names(const ts_graphml_names *names, ts_builder *builder,
                               const char *attribute) {
    bool differ = false;
    for (uint32_t node = 0; node < names->spans.count; node++) {
        ts_text name = name_of(names, node);
        uint32_t found = name.length ? ts_builder_find_node(builder, name) : node;
        differ = differ || found != node;
        if (found != node && found != TS_NONE)
            return ts_builder_doubt(
                builder, TS_COLUMN_UNUSED,
                "nodes go by their ids, and \"%s\" is one node's id and another's \"%s\"; settle "
                "it with --columns node=%s, or node= for the ids",
                ts_show(name).text, attribute, attribute);
    }
    if (!differ)
        return TS_OK;
    return ts_builder_warn(builder,
                           "nodes go by their ids; to use their \"%s\", give --columns node=%s",
                           attribute, attribute);
}

void ts_graphml_free_names(ts_graphml_names *names) {
    ts_list_free(&names->text);
    ts_list_free(&names->spans);
}
