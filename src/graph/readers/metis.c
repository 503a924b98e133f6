/* "NODES EDGES [FORMAT [WEIGHTS]]", then a line of neighbours for each node. An edge stands in the
 * lines of both its ends. */
#include "graph/readers/readers.h"

#include "base/random.h"
#include <inttypes.h>
#include <stdlib.h>

typedef struct metis {
    ts_builder *builder;
    uint64_t nodes, edges;
    uint64_t node_values; /* sizes and weights that precede the neighbours */
    bool edge_weights;
    /* For each node, a sum of hashes of the edges that earlier lines have promised it. */
    uint64_t *promised;
} metis;

static ts_code read_header(metis *file) {
    ts_input *input = file->builder->input;
    ts_text line, words[4];
    size_t count = ts_input_content(input, "%", &line) ? ts_split_words(line, words, 4) : 0;
    TS_TRY(input->code);
    if (count < 2 || count > 4)
        return TS_BAD_FILE(input, "expected \"NODES EDGES\", with a format and a count of node "
                                  "weights if there are any");
    uint64_t format = 0, weights = 1;
    TS_TRY(ts_input_whole(input, words[0], "node count", &file->nodes));
    TS_TRY(ts_input_whole(input, words[1], "edge count", &file->edges));
    if (count > 2)
        TS_TRY(ts_input_whole(input, words[2], "format", &format));
    if (count > 3)
        TS_TRY(ts_input_whole(input, words[3], "count of node weights", &weights));
    if (format > 111 || format % 10 > 1 || format / 10 % 10 > 1)
        return TS_BAD_FILE(input, "the format %" PRIu64 " is not three digits 0 or 1", format);
    file->edge_weights = format % 10;
    file->node_values = format / 100 + format / 10 % 10 * (weights ? weights : 1);
    TS_TRY(ts_builder_number_nodes(file->builder, 1, file->nodes));
    return ts_builder_allow_edges(file->builder, file->edges);
}

static uint64_t edge_hash(uint32_t lower_end, double cost) {
    uint64_t state;
    memcpy(&state, &cost, sizeof state);
    state = ts_random(&state) + lower_end;
    return ts_random(&state);
}

static ts_code read_neighbours(metis *file, uint32_t node, ts_text line) {
    ts_input *input = file->builder->input;
    double unused;
    for (uint64_t i = 0; i < file->node_values; i++)
        TS_TRY(ts_input_real(input, ts_next_word(&line), "node weight", &unused));
    for (ts_text word; (word = ts_next_word(&line)).length;) {
        uint32_t other;
        double cost = 1;
        TS_TRY(ts_read_node_number(input, word, file->nodes, &other));
        if (file->edge_weights)
            TS_TRY(ts_builder_cost(file->builder, ts_next_word(&line), &cost));
        if (other < node)
            file->promised[node] -= edge_hash(other, cost);
        else
            TS_TRY(ts_builder_edge(file->builder, ts_edge_between(node, other, cost, true)));
        if (other > node)
            file->promised[other] += edge_hash(node, cost);
    }
    if (!file->promised[node])
        return TS_OK;
    return TS_BAD_FILE(input,
                       "the neighbours of node %" PRIu32
                       " disagree with the lines above; both ends "
                       "must list an edge, with the same weight",
                       node + 1);
}

static ts_code read_lines(metis *file) {
    ts_input *input = file->builder->input;
    uint32_t node = 0;
    for (ts_text line; ts_input_line(input, &line);) {
        line = ts_trim(line);
        /* A blank line is a node without neighbours, until all nodes have had theirs. */
        if (ts_text_starts(line, "%") || (!line.length && node == file->nodes))
            continue;
        if (node == file->nodes)
            return TS_BAD_FILE(input, "there are more lines than the %" PRIu32 " nodes", node);
        TS_TRY(read_neighbours(file, node++, line));
    }
    /* Editors drop blank lines from the end. */
    while (node < file->nodes && !file->promised[node] && !file->node_values)
        node++;
    TS_TRY(ts_expect_count(input, file->nodes, node, "nodes"));
    TS_TRY(ts_expect_count(input, file->edges, file->builder->edges.count, "edges"));
    return ts_note_two_way(file->builder);
}

ts_code ts_read_metis(ts_builder *builder) {
    metis file = {.builder = builder};
    TS_TRY(read_header(&file));
    file.promised = calloc(file.nodes + 1, sizeof *file.promised);
    ts_code code = file.promised ? read_lines(&file) : TS_NO_MEMORY(builder->input);
    free(file.promised);
    return code;
}
