/* "p sp" with "a FROM TO COST", "p min" with "a FROM TO LOW HIGH COST" and "n NODE SUPPLY", and
 * PACE's "p tw" with "FROM TO". */
#include "graph/readers/readers.h"

#include <inttypes.h>

enum {
    MOST_WORDS = 6 /* "a FROM TO LOW CAPACITY COST" */
};

typedef struct dimacs {
    ts_builder *builder;
    ts_input *input;
    enum {
        SHORTEST_PATHS,
        MIN_COST_FLOW,
        PACE
    } problem;
    bool declared;
    uint64_t declared_nodes, declared_edges;
    uint64_t lowest_node, highest_node;
} dimacs;

bool ts_recognise_dimacs(ts_text start) {
    ts_text words[4];
    size_t count = ts_split_words(ts_peek_content(&start, "cC"), words, 4);
    uint64_t number;
    if (ts_text_is(words[0], "p") && ts_text_is(words[1], "aux"))
        return true;
    return count == 4 && ts_parse_whole(words[2], &number) &&
           (ts_text_is(words[0], "p") ||
            (ts_text_is(words[0], "a") && ts_parse_whole(words[1], &number)));
}

static ts_code read_problem(dimacs *file, const ts_text *words, size_t count) {
    if (file->declared || file->builder->edges.count)
        return TS_BAD_FILE(file->input, "there must be only one p line, before the arcs");
    if (ts_text_is(words[1], "aux"))
        return TS_BAD_FILE(file->input, "this is not a graph; give a .co file with --coordinates");
    if (count != 4 || !ts_text_among(words[1], "sp min tw"))
        return TS_BAD_FILE(file->input, "expected \"p sp\", \"p min\" or \"p tw\", and then the "
                                        "numbers of nodes and arcs");
    file->declared = true;
    if (!ts_text_is(words[1], "sp"))
        file->problem = ts_text_is(words[1], "min") ? MIN_COST_FLOW : PACE;
    TS_TRY(ts_input_whole(file->input, words[2], "node count", &file->declared_nodes));
    TS_TRY(ts_input_whole(file->input, words[3], "arc count", &file->declared_edges));
    TS_TRY(ts_builder_allow_nodes(file->builder, file->declared_nodes));
    TS_TRY(ts_builder_allow_edges(file->builder, file->declared_edges));
    return file->problem == PACE ? ts_note_two_way(file->builder) : TS_OK;
}

/* Gives the number as written: whether the file counts from 0 is known only at its end. */
static ts_code read_node(dimacs *file, ts_text word, uint32_t *node) {
    uint64_t number;
    TS_TRY(ts_input_whole(file->input, word, "node", &number));
    *node = (uint32_t)number;
    file->lowest_node = number < file->lowest_node ? number : file->lowest_node;
    file->highest_node = number > file->highest_node ? number : file->highest_node;
    uint64_t needed = file->highest_node + (file->lowest_node == 0);
    if (!file->declared)
        return ts_builder_allow_nodes(file->builder, needed);
    if (needed <= file->declared_nodes)
        return TS_OK;
    return TS_BAD_FILE(
        file->input, "node %" PRIu64 " is outside the %" PRIu64 " nodes of the p line%s", number,
        file->declared_nodes, file->lowest_node == 0 ? ", in a file that has a node 0" : "");
}

static ts_code add_edge(dimacs *file, const ts_text ends[2], double cost) {
    uint32_t from, to;
    TS_TRY(read_node(file, ends[0], &from));
    TS_TRY(read_node(file, ends[1], &to));
    return ts_builder_edge(file->builder, ts_edge_between(from, to, cost, file->problem == PACE));
}

static ts_code read_limits(dimacs *file, const ts_text words[2]) {
    ts_edge_limits limits = {INFINITY, NAN, 0};
    TS_TRY(ts_input_real(file->input, words[0], "lower bound", &limits.minimum));
    if (!ts_text_among(words[1], "inf -1")) /* as LEMON marks an arc without a capacity */
        TS_TRY(ts_input_real(file->input, words[1], "capacity", &limits.capacity));
    return ts_builder_limit_edge(file->builder, limits);
}

static ts_code read_arc(dimacs *file, const ts_text *words, size_t count) {
    bool bounded = file->problem == MIN_COST_FLOW;
    if (count != (bounded ? 6 : 4))
        return TS_BAD_FILE(file->input, "expected \"a FROM TO %sCOST\"",
                           bounded ? "LOW CAPACITY " : "");
    double cost;
    TS_TRY(ts_builder_cost(file->builder, words[count - 1], &cost));
    TS_TRY(add_edge(file, words + 1, cost));
    return bounded ? read_limits(file, words + 3) : TS_OK;
}

static ts_code read_supply(dimacs *file, const ts_text *words, size_t count) {
    if (count != 3)
        return TS_BAD_FILE(file->input, "expected \"n NODE SUPPLY\"");
    uint32_t node;
    double supply;
    TS_TRY(read_node(file, words[1], &node));
    TS_TRY(ts_input_real(file->input, words[2], "supply", &supply));
    return ts_builder_amount(file->builder, node, supply);
}

static ts_code read_line(dimacs *file, ts_text line) {
    ts_text words[MOST_WORDS];
    size_t count = ts_split_words(line, words, MOST_WORDS);
    int letter = words[0].length == 1 ? ts_lower(words[0].bytes[0]) : 0;
    if (letter == 'p')
        return read_problem(file, words, count);
    if (file->problem == PACE)
        return count == 2 ? add_edge(file, words, 1)
                          : TS_BAD_FILE(file->input, "expected \"FROM TO\"");
    if (letter == 'a')
        return read_arc(file, words, count);
    if (letter == 'n' && file->problem == MIN_COST_FLOW)
        return read_supply(file, words, count);
    return TS_BAD_FILE(file->input, "expected a c, p or a line, not \"%s\"", ts_show(line).text);
}

static void renumber(ts_list *list, uint32_t first) {
    uint32_t *nodes = list->items;
    for (size_t i = 0; i < list->count; i++)
        nodes[i] -= first;
}

ts_code ts_read_dimacs(ts_builder *builder) {
    dimacs file = {builder, builder->input, .lowest_node = 1};
    for (ts_text line; ts_input_content(file.input, "cC#%", &line);)
        TS_TRY(read_line(&file, line));
    size_t count = builder->edges.count;
    TS_TRY(ts_expect_count(file.input, file.declared ? file.declared_edges : count, count, "arcs"));
    uint32_t first = (uint32_t)file.lowest_node;
    ts_edge *edges = builder->edges.items;
    for (size_t e = 0; e < count; e++) {
        edges[e].from -= first;
        edges[e].to -= first;
    }
    renumber(&builder->supply.nodes, first);
    renumber(&builder->demand.nodes, first);
    builder->has_amounts = file.problem == MIN_COST_FLOW;
    uint64_t nodes = file.declared ? file.declared_nodes : file.highest_node + 1 - first;
    return ts_builder_number_nodes(builder, first, nodes);
}
