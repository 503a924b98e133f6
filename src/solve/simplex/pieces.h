/* Which nodes of a tree have moved together since it was last renumbered.
 *
 * A pivot shifts the potentials of a whole subtree, which on a road network is often a large part
 * of it. Cutting the tree at every link that has left gives few pieces, each with one offset, so
 * the shift costs a visit per piece and not per node. */
#ifndef TS_SOLVE_SIMPLEX_PIECES_H
#define TS_SOLVE_SIMPLEX_PIECES_H

#include "solve/simplex/tree.h"

typedef struct ts_piece {
    uint32_t hook;  /* the slot that its top node hangs from */
    uint32_t above; /* the piece of that slot */
    uint32_t child, next, previous;
} ts_piece;

struct ts_piece_slot {
    uint32_t first_size; /* of its subtree at the renumbering */
    uint32_t hooked;     /* how many pieces hang here */
};

typedef struct ts_pieces {
    uint32_t count, capacity;
    ts_piece *piece;
    uint16_t *piece_of; /* per node */
    struct ts_piece_slot *slot;
    size_t effort; /* steps that a renumbering would have spared */
    size_t moved;  /* nodes that have changed piece since the caller last zeroed this */
} ts_pieces;

/* False if `arena` ran out. */
bool ts_pieces_new(ts_arena *arena, const ts_tree *tree, ts_pieces *pieces);
/* One piece, number 0, for a freshly renumbered tree. */
void ts_pieces_reset(ts_pieces *pieces, const ts_tree *tree);

/* Call before ts_tree_exchange, with its arguments. If that makes a new piece, returns the piece
 * it was cut from, and otherwise TS_NONE. */
uint32_t ts_pieces_exchange(ts_pieces *pieces, const ts_tree *tree, unsigned side, uint32_t index);

/* The piece after `piece` in a walk through `top` and all below it; TS_NONE at the end. */
static inline uint32_t ts_pieces_walk(const ts_pieces *pieces, uint32_t top, uint32_t piece) {
    if (pieces->piece[piece].child != TS_NONE)
        return pieces->piece[piece].child;
    while (piece != top && pieces->piece[piece].next == TS_NONE)
        piece = pieces->piece[piece].above;
    return piece == top ? TS_NONE : pieces->piece[piece].next;
}

#endif
