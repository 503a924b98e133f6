/* "FROM TO [COST]" on each line, as SNAP, KONECT and NetworkX write it. */
#include "graph/readers/readers.h"

#include "graph/readers/lanes.h"
#include "graph/tuning.h"
#include <stdio.h>

typedef struct edge_list {
    ts_builder *builder;
    ts_way way;
    ts_columns columns;
    uint32_t column[TS_MINIMUM + 1];
    size_t width; /* of the first line */
    ts_number_marks marks;
    ts_lanes lanes;
} edge_list;

static ts_code choose_columns(edge_list *list) {
    ts_columns *columns = &list->columns;
    TS_TRY(ts_columns_parse(list->builder->options->columns, columns, list->builder->input));
    for (ts_role role = TS_SOURCE; role <= TS_EDGE_ID; role++) {
        ts_text chosen = columns->chosen[role];
        uint32_t position = chosen.bytes      ? ts_columns_position(columns, role)
                            : role <= TS_COST ? role
                                              : TS_NONE;
        bool needed = role <= TS_TARGET || position != TS_NONE;
        if ((needed && position >= TS_EDGE_LIST_WORDS) || (role > TS_MINIMUM && chosen.length))
            return TS_REFUSE(list->builder->input, TS_ERR_ARGUMENT,
                             "an edge list takes only positions up to %d for the source, target, "
                             "costs and limits; for a table with a header use --format csv",
                             TS_EDGE_LIST_WORDS);
        if (role <= TS_MINIMUM)
            list->column[role] = position;
    }
    list->lanes.reading.columns = columns;
    list->lanes.signs_close = columns->chosen[TS_REVERSE_COST].length > 0;
    return TS_OK;
}

/* Takes off `rest` a Python value, and the colon, comma or brace that follows it. */
static ts_text next_literal(ts_text *rest) {
    size_t length = 0, depth = 0;
    for (char quote = 0; length < rest->length; length++) {
        char c = rest->bytes[length];
        if (quote) {
            length += c == '\\' && length + 1 < rest->length;
            quote = (char)(c == quote ? 0 : quote);
        } else if (c == '\'' || c == '"') {
            quote = c;
        } else if (!depth && (c == ':' || c == ',' || c == '}')) {
            break;
        } else {
            depth += c == '(' || c == '[' || c == '{';
            depth -= depth && (c == ')' || c == ']' || c == '}');
        }
    }
    ts_text literal = ts_trim((ts_text){rest->bytes, length});
    *rest = ts_text_after(*rest, length + (length < rest->length));
    bool quoted = literal.length >= 2 && (literal.bytes[0] == '\'' || literal.bytes[0] == '"');
    return quoted ? (ts_text){literal.bytes + 1, literal.length - 2} : literal;
}

/* TS_ROLES if the attribute has none. */
static ts_role role_of(const edge_list *list, ts_text name) {
    const ts_text *chosen = list->columns.chosen;
    bool weight = ts_text_equal(name, ts_text_of("weight"));
    if (weight && list->column[TS_COST] != TS_NONE)
        return TS_COST;
    for (ts_role role = TS_COST; role <= TS_MINIMUM; role++)
        if ((role >= TS_CAPACITY || chosen[role].bytes) &&
            ts_columns_fit(&list->columns, role, name))
            return role;
    return TS_ROLES;
}

/* NetworkX writes an edge's attributes as a Python dictionary: "{'weight': 2.5}". */
static ts_code read_attributes(edge_list *list, ts_text attributes, ts_lane *lane) {
    ts_lanes *lanes = &list->lanes;
    for (ts_text rest = ts_text_after(attributes, 1), name; (name = next_literal(&rest)).length;) {
        ts_text value = next_literal(&rest);
        ts_role role = role_of(list, name);
        if (role != TS_ROLES && !lane->cells[role].bytes) {
            lane->cells[role] = value;
            if (!lanes->reading.names[role].text[0] && !lanes->reading.screens[role].text)
                lanes->reading.names[role] = ts_show_name(name);
            continue;
        }
        ts_spare *spare = ts_spares_find(&lanes->spares, name);
        if (!spare && list->builder->edges.count < TS_EDGES_SEARCHED_FOR_ATTRIBUTES) {
            TS_TRY(ts_spares_add(&lanes->spares, list->builder, name, TS_NONE));
            spare = ts_spares_find(&lanes->spares, name);
        }
        if (spare)
            ts_spares_see(&lanes->spares, spare, value, NAN);
    }
    ts_text chosen = list->columns.chosen[TS_COST];
    if (lane->cells[TS_COST].bytes || ts_text_is(attributes, "{}") ||
        (chosen.bytes && !chosen.length))
        return TS_OK;
    return TS_BAD_FILE(list->builder->input,
                       "the attributes %s have no '%s'; name the cost with --columns cost=NAME",
                       ts_show(attributes).text,
                       list->column[TS_COST] == TS_NONE ? ts_show(chosen).text : "weight");
}

static ts_code read_fields(edge_list *list, const ts_text *words, size_t count, ts_lane *lane) {
    const ts_input *input = list->builder->input;
    bool first = !list->width;
    if (first)
        list->width = count;
    if (count != list->width)
        return TS_BAD_FILE(input, "the line has %zu fields but the first has %zu", count,
                           list->width);
    if (count > 3 && !list->columns.chosen[TS_COST].bytes)
        return TS_BAD_FILE(input, "the line has more than \"FROM TO COST\"; choose by position, "
                                  "as in --columns cost=3 or cost=3,capacity=4");
    for (ts_role role = TS_COST; role <= TS_MINIMUM; role++) {
        uint32_t column = list->column[role];
        if (column >= count && list->columns.chosen[role].length)
            return TS_BAD_FILE(
                input,
                "there is no field \"%s\" for the %s; for a table with a header use --format csv",
                ts_show(list->columns.chosen[role]).text, ts_role_key(role));
        if (column >= count)
            continue;
        if (first && role != TS_COST && column == list->column[TS_COST] &&
            !list->columns.chosen[TS_COST].bytes)
            return TS_BAD_FILE(input, "field 3 is the cost, unless --columns has cost= too");
        lane->cells[role] = words[column];
        if (first)
            snprintf(list->lanes.reading.names[role].text, sizeof(ts_shown), "%u", column + 1);
    }
    return TS_OK;
}

/* R and spreadsheets put quotes around a field, which may then have spaces. */
static ts_text next_field(ts_text *rest) {
    ts_text word = ts_next_word(rest);
    if (!word.length || word.bytes[0] != '"')
        return word;
    ts_text inside = {word.bytes + 1, word.length - 1 + rest->length};
    const char *quote = memchr(inside.bytes, '"', inside.length);
    if (!quote)
        return word;
    size_t length = (size_t)(quote - inside.bytes);
    ts_text after = ts_text_after(inside, length + 1);
    if (after.length && after.bytes[0] != ' ' && after.bytes[0] != '\t')
        return word;
    *rest = after;
    return (ts_text){inside.bytes, length};
}

/* Counts up to one more than it stores. */
static size_t split_fields(ts_text line, ts_text words[TS_EDGE_LIST_WORDS]) {
    size_t count = 0;
    for (size_t i = 0; i < TS_EDGE_LIST_WORDS; i++) {
        count += line.length > 0;
        words[i] = line.length ? next_field(&line) : line;
    }
    return count + (line.length > 0);
}

static ts_code read_edge(edge_list *list, ts_text line) {
    ts_builder *builder = list->builder;
    ts_text words[TS_EDGE_LIST_WORDS];
    size_t count = split_fields(line, words);
    ts_text source = words[list->column[TS_SOURCE]], target = words[list->column[TS_TARGET]];
    if (!source.length || !target.length)
        return TS_BAD_FILE(builder->input,
                           "expected an edge as \"FROM TO\" or \"FROM TO COST\", not \"%s\"; if "
                           "this is no edge list, give --format",
                           ts_show(line).text);
    ts_lane lane = {.way = list->way};
    if (ts_text_starts(words[2], "{"))
        TS_TRY(read_attributes(list, ts_text_after(line, (size_t)(words[2].bytes - line.bytes)),
                               &lane));
    else
        TS_TRY(read_fields(list, words, count, &lane));
    TS_TRY(ts_builder_node(builder, source, &lane.from));
    TS_TRY(ts_builder_node(builder, target, &lane.to));
    return ts_lanes_add(&list->lanes, &lane);
}

static ts_code read_list(edge_list *list) {
    ts_builder *builder = list->builder;
    TS_TRY(choose_columns(list));
    for (ts_text line; ts_input_content(builder->input, "", &line);) {
        if (line.bytes[0] != '#' && line.bytes[0] != '%') {
            TS_TRY(read_edge(list, line));
            continue;
        }
        /* SNAP's "# Directed graph" and KONECT's "% asym". */
        line = ts_text_after(line, 1);
        ts_text word = ts_next_word(&line);
        if (!builder->edges.count && ts_text_among(word, "directed asym"))
            list->way = TS_WAY_FORWARD;
        if (!builder->edges.count && !list->way && ts_text_among(word, "undirected sym bip"))
            list->way = TS_WAY_BOTH;
    }
    TS_TRY(builder->input->code);
    if (list->width == 2)
        TS_TRY(ts_builder_warn(builder, "the file has no costs: every edge costs 1"));
    TS_TRY(ts_builder_sort_nodes(builder));
    return ts_lanes_finish(&list->lanes);
}

ts_code ts_read_edge_list(ts_builder *builder) {
    edge_list list = {.builder = builder,
                      .marks.usual_mark = '.',
                      .lanes = {.builder = builder, .marks = &list.marks}};
    ts_code code = read_list(&list);
    ts_lanes_free(&list.lanes);
    return code;
}
