/* A matrix, sparse or dense, in which entry (i, j) is the cost of an edge from i to j. */
#include "graph/readers/readers.h"

#include "graph/readers/quantity.h"
#include <inttypes.h>

typedef struct matrix {
    bool dense, pattern, symmetric;
    uint64_t rows, columns, entries;
    uint64_t read, blanks, zeros; /* entries; the last two only off the diagonal */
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
    header->dense = ts_text_is(words[2], "array");
    if (!ts_text_is(words[1], "matrix") || !ts_text_among(words[2], "coordinate array") ||
        !(ts_text_among(words[3], "real double integer unsigned-integer") ||
          (ts_text_is(words[3], "pattern") && !header->dense)) ||
        !ts_text_among(words[4], "general symmetric"))
        return TS_BAD_FILE(
            input, "a graph needs \"matrix coordinate\" or \"matrix array\", then real, integer, "
                   "unsigned-integer or pattern, then general or symmetric");
    header->pattern = ts_text_is(words[3], "pattern");
    header->symmetric = ts_text_is(words[4], "symmetric");
    return TS_OK;
}

/* Where they differ in number, the columns are other nodes than the rows, and come after them. */
static ts_code add_nodes(ts_builder *builder, const matrix *header) {
    if (header->rows == header->columns)
        return ts_builder_number_nodes(builder, 1, header->rows);
    for (uint32_t i = 0, node; i < header->rows + header->columns; i++)
        TS_TRY(ts_add_unlabelled_node(builder, i < header->rows,
                                      i < header->rows ? i : i - (uint32_t)header->rows, &node));
    return ts_builder_warn(builder, TS_UNLABELLED_WARNING);
}

static ts_code read_sizes(ts_builder *builder, matrix *header) {
    ts_input *input = builder->input;
    ts_text line, words[3];
    if (!ts_input_content(input, "%", &line) ||
        ts_split_words(line, words, 3) != (header->dense ? 2 : 3)) {
        TS_TRY(input->code);
        return TS_BAD_FILE(input, "expected \"ROWS COLUMNS%s\"", header->dense ? "" : " ENTRIES");
    }
    TS_TRY(ts_input_whole(input, words[0], "row count", &header->rows));
    TS_TRY(ts_input_whole(input, words[1], "column count", &header->columns));
    if (!header->dense)
        TS_TRY(ts_input_whole(input, words[2], "entry count", &header->entries));
    if (header->columns != header->rows &&
        (header->symmetric || !header->dense || !header->rows || !header->columns))
        return TS_BAD_FILE(input, "a graph's matrix is square, but this is %" PRIu64 " by %" PRIu64,
                           header->rows, header->columns);
    TS_TRY(ts_builder_allow_nodes(builder, header->rows));
    TS_TRY(ts_builder_allow_nodes(builder, header->columns));
    if (header->dense)
        header->entries = header->symmetric ? header->rows * (header->rows + 1) / 2
                                            : header->rows * header->columns;
    return ts_builder_allow_edges(builder, header->entries);
}

/* NaN and infinity are no edge. */
static ts_code read_cost(ts_builder *builder, matrix *header, ts_text word, double *cost) {
    if (!ts_is_digit(word.bytes[word.length - 1]) && ts_is_no_quantity(word)) {
        header->blanks++;
        *cost = INFINITY;
        return TS_OK;
    }
    return ts_builder_cost(builder, word, cost);
}

static ts_code read_sparse_entry(ts_builder *builder, matrix *header, ts_text line) {
    ts_text words[3];
    if (ts_split_words(line, words, 3) != (header->pattern ? 2 : 3))
        return TS_BAD_FILE(builder->input, "expected \"ROW COLUMN%s\"",
                           header->pattern ? "" : " COST");
    uint32_t from, to;
    double cost = 1;
    TS_TRY(ts_read_node_number(builder->input, words[0], header->rows, &from));
    TS_TRY(ts_read_node_number(builder->input, words[1], header->rows, &to));
    if (!header->pattern)
        TS_TRY(read_cost(builder, header, words[2], &cost));
    header->read++;
    return ts_builder_edge(builder, ts_edge_between(from, to, cost, header->symmetric));
}

/* Entries come column by column; those of a symmetric matrix from the diagonal down. In a square
 * one, 0 is no edge, as in its sparse form. */
static ts_code read_dense_entries(ts_builder *builder, matrix *header) {
    bool square = header->rows == header->columns;
    uint32_t row = 0, column = 0;
    for (ts_text line; ts_input_content(builder->input, "%", &line);) {
        for (ts_text word; (word = ts_next_word(&line)).length;) {
            double cost;
            TS_TRY(read_cost(builder, header, word, &cost));
            if (header->read++ >= header->entries)
                continue;
            uint32_t to = square ? column : (uint32_t)header->rows + column;
            header->zeros += square && cost == 0 && row != to;
            if (isfinite(cost) && row != to && (cost != 0 || !square))
                TS_TRY(ts_builder_edge(builder, ts_edge_between(row, to, cost, header->symmetric)));
            if (++row == header->rows) {
                column++;
                row = header->symmetric ? column : 0;
            }
        }
    }
    return TS_OK;
}

ts_code ts_read_matrix_market(ts_builder *builder) {
    matrix header = {0};
    TS_TRY(read_banner(builder->input, &header));
    TS_TRY(read_sizes(builder, &header));
    if (header.dense)
        TS_TRY(read_dense_entries(builder, &header));
    for (ts_text line; !header.dense && ts_input_content(builder->input, "%", &line);)
        TS_TRY(read_sparse_entry(builder, &header, line));
    TS_TRY(ts_expect_count(builder->input, header.entries, header.read, "entries"));
    TS_TRY(add_nodes(builder, &header));
    if (header.blanks)
        TS_TRY(ts_builder_warn(builder,
                               "entries that are not finite are no edge: %" PRIu64 " of them",
                               header.blanks));
    if (header.zeros)
        TS_TRY(ts_builder_doubt(
            builder, TS_COST_COLUMN_GUESSED,
            "a 0 between two nodes is taken as no edge; settle it with inf there, or with "
            "the coordinate format, which can list a free edge"));
    return header.symmetric ? ts_note_two_way(builder) : TS_OK;
}
