/* Which nodes a position may snap to. */
#ifndef TS_GRAPH_SNAPPABLE_H
#define TS_GRAPH_SNAPPABLE_H

#include "base/arena.h"
#include "graph/graph.h"

/* Lists, in order, the nodes with a position that lie outside tiny strong components: islands and
 * one-way traps. The list comes from `arena`; NULL if that ran out. */
uint32_t *ts_snappable_nodes(const ts_graph *graph, ts_arena *arena, uint32_t *count);

#endif
