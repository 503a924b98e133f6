/* A sparse square matrix in which entry (i, j) is the cost of an edge from i to j. */
#include "graph/readers/readers.h"

#include <inttypes.h>

typedef struct matrix {
    bool pattern, symmetric;
    uint64_t order, entries;
} matrix;

bool ts_recognise_matrix_market(ts_text start) {
    ts_text line = ts_peek_content(&start, "");
    return ts_text_starts(line, "%%MatrixMarket") || ts_text_starts(line, "%MatrixMarket");
}

static ts_code read_banner(ts_input *input, matrix *header) {
    ts_text line, words[5];
    if (!ts_input_content(input, "", &line) || !ts_recognise_matrix_market(line)) {
        TS_TRY(input->code);
        return TS_BAD_FILE(input, "expected a first line that begins with %%%%MatrixMarket");
    }
    ts_split_words(line, words, 5);
    if (!ts_text_is(words[1], "matrix") || !ts_text_is(words[2], "coordinate") ||
        !ts_text_among(words[3], "real double integer pattern") ||
        !ts_text_among(words[4], "general symmetric"))
        return TS_BAD_FILE(input, "a graph needs \"matrix coordinate\", then real, integer or "
                                  "pattern, then general or symmetric");
    header->pattern = ts_text_is(words[3], "pattern");
    header->symmetric = ts_text_is(words[4], "symmetric");
    return TS_OK;
}

static ts_code read_sizes(ts_builder *builder, matrix *header) {
    ts_input *input = builder->input;
    ts_text line, words[3];
    if (!ts_input_content(input, "%", &line) || ts_split_words(line, words, 3) != 3) {
        TS_TRY(input->code);
        return TS_BAD_FILE(input, "expected \"ROWS COLUMNS ENTRIES\"");
    }
    uint64_t columns;
    TS_TRY(ts_input_whole(input, words[0], "row count", &header->order));
    TS_TRY(ts_input_whole(input, words[1], "column count", &columns));
    TS_TRY(ts_input_whole(input, words[2], "entry count", &header->entries));
    if (columns != header->order)
        return TS_BAD_FILE(input, "a graph's matrix is square, but this is %" PRIu64 " by %" PRIu64,
                           header->order, columns);
    TS_TRY(ts_builder_number_nodes(builder, 1, header->order));
    return ts_builder_allow_edges(builder, header->entries);
}

static ts_code read_entry(ts_builder *builder, const matrix *header, ts_text line) {
    ts_text words[3];
    if (ts_split_words(line, words, 3) != (header->pattern ? 2 : 3))
        return TS_BAD_FILE(builder->input, "expected \"ROW COLUMN%s\"",
                           header->pattern ? "" : " COST");
    uint32_t from, to;
    double cost = 1;
    TS_TRY(ts_read_node_number(builder->input, words[0], header->order, &from));
    TS_TRY(ts_read_node_number(builder->input, words[1], header->order, &to));
    if (!header->pattern)
        TS_TRY(ts_builder_cost(builder, words[2], &cost));
    return ts_builder_edge(builder, ts_edge_between(from, to, cost, header->symmetric));
}

ts_code ts_read_matrix_market(ts_builder *builder) {
    matrix header;
    TS_TRY(read_banner(builder->input, &header));
    TS_TRY(read_sizes(builder, &header));
    for (ts_text line; ts_input_content(builder->input, "%", &line);)
        TS_TRY(read_entry(builder, &header, line));
    TS_TRY(ts_expect_count(builder->input, header.entries, builder->edges.count, "entries"));
    return header.symmetric ? ts_note_two_way(builder) : TS_OK;
}
