/* readosm trusts its input: it follows string numbers without checking them, loops on a cut
 * number, and silently misreads some valid files. So a file is checked before readosm sees it. */
#ifndef TS_GRAPH_READERS_OSM_PBF_CHECK_H
#define TS_GRAPH_READERS_OSM_PBF_CHECK_H

#include "graph/input.h"
#include <stdio.h>

/* Reads all of `input`, and writes it to `copy` unless that is NULL. */
ts_code ts_pbf_check(ts_input *input, FILE *copy);

#endif
