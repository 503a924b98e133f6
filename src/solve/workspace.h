/* What one thread keeps between requests. */
#ifndef TS_SOLVE_WORKSPACE_H
#define TS_SOLVE_WORKSPACE_H

#include "index/index.h"
#include "solve/terminals.h"

struct ts_workspace {
    const ts_index *index;
    ts_arena arena;         /* lives until the next request: results come from here */
    ts_arena scratch;       /* released by whoever takes from it */
    ts_terminals terminals; /* of the last solve, for its shipments; else zeroed */
    const ts_graph
        *limited_graph; /* of the last solve, if that had limits: its flows may have cycles */
};

/* Begins a request: ends the last result's life. */
void ts_workspace_begin(ts_workspace *workspace);

#endif
