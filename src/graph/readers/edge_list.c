/* "FROM TO [COST]" on each line, as SNAP, KONECT and NetworkX write it. */
#include "graph/readers/readers.h"

#include "graph/readers/columns.h"
#include "graph/readers/number_marks.h"
#include "graph/tuning.h"

typedef struct edge_list {
    ts_builder *builder;
    bool directed;
    uint32_t column[TS_COST + 1];
    bool cost_chosen;
    size_t width; /* of the first line */
    ts_number_marks marks;
} edge_list;

static ts_code choose_columns(edge_list *list) {
    ts_columns columns;
    TS_TRY(ts_columns_parse(list->builder->options->columns, &columns, list->builder->input));
    for (ts_role role = TS_SOURCE; role <= TS_EDGE_ID; role++) {
        ts_text chosen = columns.chosen[role];
        uint32_t position = chosen.bytes ? ts_columns_position(&columns, role) : role;
        bool needed = role <= TS_TARGET || chosen.length;
        if (needed && (role > TS_COST || position >= TS_EDGE_LIST_WORDS))
            return TS_REFUSE(list->builder->input, TS_ERR_ARGUMENT,
                             "an edge list takes only positions up to %d for the source, target "
                             "and cost; for a table with a header use --format csv",
                             TS_EDGE_LIST_WORDS);
        if (role <= TS_COST)
            list->column[role] = position;
    }
    list->cost_chosen = columns.chosen[TS_COST].bytes != NULL;
    return TS_OK;
}

/* NetworkX writes an edge's attributes as a Python dictionary: "{'weight': 2.5}". */
static ts_code read_attributes(const edge_list *list, ts_text attributes, double *cost) {
    static const char key[] = "'weight':";
    const char *found = memmem(attributes.bytes, attributes.length, key, strlen(key));
    if (ts_text_is(attributes, "{}") || (list->cost_chosen && list->column[TS_COST] == TS_NONE))
        return TS_OK;
    if (!found)
        return TS_BAD_FILE(list->builder->input, "the attributes %s have no 'weight'",
                           ts_show(attributes).text);
    ts_text rest = ts_text_after(attributes, (size_t)(found - attributes.bytes) + strlen(key));
    return ts_builder_cost(list->builder, ts_trim(ts_next_part(&rest, ",}")), cost);
}

static ts_code read_cost(edge_list *list, const ts_text *words, size_t count, double *cost) {
    const ts_input *input = list->builder->input;
    if (!list->width)
        list->width = count;
    if (count != list->width)
        return TS_BAD_FILE(input, "the line has %zu fields but the first has %zu", count,
                           list->width);
    if (count > 3 && !list->cost_chosen)
        return TS_BAD_FILE(input, "the line has more than \"FROM TO COST\"; choose the cost by "
                                  "position, as in --columns cost=3");
    if (list->cost_chosen ? list->column[TS_COST] == TS_NONE : count < 3)
        return TS_OK;
    ts_text word = words[list->column[TS_COST]];
    TS_TRY(ts_marks_read(&list->marks, input, word, "cost", cost));
    return ts_builder_check_cost(list->builder, word, *cost);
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
    double cost = 1;
    if (ts_text_starts(words[2], "{"))
        TS_TRY(read_attributes(list, ts_text_after(line, (size_t)(words[2].bytes - line.bytes)),
                               &cost));
    else
        TS_TRY(read_cost(list, words, count, &cost));
    uint32_t from, to;
    TS_TRY(ts_builder_node(builder, source, &from));
    TS_TRY(ts_builder_node(builder, target, &to));
    return ts_builder_edge(builder, ts_edge_between(from, to, cost, !list->directed));
}

ts_code ts_read_edge_list(ts_builder *builder) {
    edge_list list = {.builder = builder, .directed = builder->options->direction == TS_DIRECTED};
    TS_TRY(choose_columns(&list));
    for (ts_text line; ts_input_content(builder->input, "", &line);) {
        if (line.bytes[0] != '#' && line.bytes[0] != '%') {
            TS_TRY(read_edge(&list, line));
            continue;
        }
        /* SNAP's "# Directed graph" and KONECT's "% asym". */
        line = ts_text_after(line, 1);
        if (!builder->edges.count && ts_text_among(ts_next_word(&line), "directed asym"))
            list.directed = true;
    }
    TS_TRY(builder->input->code);
    TS_TRY(ts_marks_confirm(&list.marks, builder->input, '.'));
    if (list.width == 2)
        TS_TRY(ts_builder_warn(builder, "the file has no costs: every edge costs 1"));
    return ts_builder_sort_nodes(builder);
}
