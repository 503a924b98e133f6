/* Strongly connected components. */
#ifndef TS_GRAPH_STRONG_H
#define TS_GRAPH_STRONG_H

#include "base/arena.h"
#include <stdint.h>

/* The arcs of node v lead to head[first[v]] up to first[v + 1]. Numbers the components so that no
 * arc leads to a higher one, and returns their count; TS_NONE if `scratch` ran out. */
uint32_t ts_strong_components(ts_arena *scratch, uint32_t node_count, const uint32_t *first,
                              const uint32_t *head, uint32_t *component);

#endif
