#include "graph/readers/readers.h"

static ts_code add_cell(ts_builder *builder, uint32_t node, uint32_t width, uint32_t height,
                        bool diagonals) {
    uint32_t column = node % width, row = node / width;
    bool left = column > 0, right = column + 1 < width, below = row + 1 < height;
    /* Row 0 is at the top, as in an image. */
    TS_TRY(ts_builder_place(builder, node, (ts_point){column, height - 1 - row}));
    if (right)
        TS_TRY(ts_builder_edge(builder, ts_edge_between(node, node + 1, 1, true)));
    if (below)
        TS_TRY(ts_builder_edge(builder, ts_edge_between(node, node + width, 1, true)));
    if (diagonals && below && right)
        TS_TRY(ts_builder_edge(builder, ts_edge_between(node, node + width + 1, M_SQRT2, true)));
    if (diagonals && below && left)
        TS_TRY(ts_builder_edge(builder, ts_edge_between(node, node + width - 1, M_SQRT2, true)));
    return TS_OK;
}

ts_code ts_make_grid(ts_builder *builder, ts_text size, bool diagonals) {
    uint64_t width, height;
    if (!ts_parse_whole(ts_next_part(&size, "xX"), &width) || !ts_parse_whole(size, &height) ||
        !width || !height)
        return TS_BAD_FILE(builder->input,
                           "expected a width and a height from 1, as in grid:64x48");
    TS_TRY(ts_builder_allow_nodes(builder, width > height ? width : height));
    TS_TRY(ts_builder_number_nodes(builder, 0, width * height));
    uint64_t crossings = diagonals ? 2 * (width - 1) * (height - 1) : 0;
    TS_TRY(ts_builder_allow_edges(builder, 2 * width * height - width - height + crossings));
    for (uint32_t node = 0; node < builder->nodes.count; node++)
        TS_TRY(add_cell(builder, node, (uint32_t)width, (uint32_t)height, diagonals));
    return ts_note_two_way(builder);
}
