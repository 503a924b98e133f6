/* What several readers share. */
#include "graph/readers/readers.h"

#include <inttypes.h>
#include <stdio.h>

ts_text ts_peek_content(ts_text *start, const char *comment_marks) {
    while (start->length) {
        ts_text line = ts_trim(ts_next_part(start, "\r\n"));
        if (line.length && !strchr(comment_marks, line.bytes[0]))
            return line;
    }
    return *start;
}

ts_code ts_expect_count(const ts_input *input, uint64_t declared, uint64_t found,
                        const char *items) {
    TS_TRY(input->code);
    if (found == declared)
        return TS_OK;
    return TS_BAD_FILE(input, "the header declares %" PRIu64 " %s, but the file has %" PRIu64 "%s",
                       declared, items, found, found < declared ? "; is it cut short?" : "");
}

ts_code ts_read_node_number(const ts_input *input, ts_text word, uint64_t count, uint32_t *node) {
    uint64_t number;
    TS_TRY(ts_input_whole(input, word, "node", &number));
    *node = (uint32_t)(number - 1);
    if (number >= 1 && number <= count)
        return TS_OK;
    return TS_BAD_FILE(input, "node %" PRIu64 " is outside the declared 1 to %" PRIu64, number,
                       count);
}

ts_code ts_add_unlabelled_node(ts_builder *builder, bool is_row, uint32_t position,
                               uint32_t *node) {
    char id[TS_ID_BUFFER];
    snprintf(id, sizeof id, "%c%" PRIu32, is_row ? 'R' : 'C', position + 1);
    return ts_builder_node(builder, ts_text_of(id), node);
}

ts_code ts_note_two_way(ts_builder *builder) {
    if (builder->options->direction != TS_DIRECTED)
        return TS_OK;
    return ts_builder_warn(builder, "--directed has no effect: this graph's edges are two-way");
}
