/* Tarjan's algorithm, with the call stack kept in an array. */
#include "graph/strong.h"

#include "transship.h"

typedef struct frame {
    uint32_t node, next_arc, number;
} frame;

uint32_t ts_strong_components(ts_arena *scratch, uint32_t node_count, const uint32_t *first,
                              const uint32_t *head, uint32_t *component) {
    ts_mark mark = ts_arena_mark(scratch);
    uint32_t *low = TS_ZEROS(scratch, uint32_t, node_count); /* 0: unseen; TS_NONE: placed */
    uint32_t *open = TS_NEW(scratch, uint32_t, node_count);
    frame *path = TS_NEW(scratch, frame, node_count);
    if (scratch->failed)
        return TS_NONE;
    uint32_t count = 0, open_count = 0, depth = 0;
    for (uint32_t start = 0; start < node_count; start++) {
        uint32_t entering = low[start] ? TS_NONE : start;
        while (entering != TS_NONE || depth) {
            if (entering != TS_NONE) {
                open[open_count++] = entering;
                low[entering] = open_count;
                path[depth++] = (frame){entering, first[entering], open_count};
                entering = TS_NONE;
            }
            frame *top = &path[depth - 1];
            if (top->next_arc < first[top->node + 1]) {
                uint32_t next = head[top->next_arc];
                if (!low[next]) {
                    entering = next; /* this arc is looked at again on the way back */
                    continue;
                }
                low[top->node] = low[next] < low[top->node] ? low[next] : low[top->node];
                top->next_arc++;
                continue;
            }
            depth--;
            if (low[top->node] != top->number)
                continue;
            while (open_count >= top->number) {
                component[open[--open_count]] = count;
                low[open[open_count]] = TS_NONE;
            }
            count++;
        }
    }
    ts_arena_release(scratch, mark);
    return count;
}
