#include "solve/simplex/pieces.h"

#include "solve/tuning.h"
#include <string.h>

bool ts_pieces_new(ts_arena *arena, const ts_tree *tree, ts_pieces *pieces) {
    size_t slots = (size_t)tree->node_count + 1;
    uint32_t capacity = slots < TS_MOST_PIECES ? (uint32_t)slots + 1 : TS_MOST_PIECES;
    *pieces = (ts_pieces){.capacity = capacity,
                          .piece = TS_NEW(arena, ts_piece, capacity),
                          .piece_of = TS_NEW(arena, uint16_t, slots),
                          .slot = TS_NEW(arena, struct ts_piece_slot, slots)};
    return !arena->failed;
}

void ts_pieces_reset(ts_pieces *pieces, const ts_tree *tree) {
    pieces->count = 1;
    pieces->effort = 0;
    pieces->piece[0] = (ts_piece){TS_NONE, TS_NONE, TS_NONE, TS_NONE, TS_NONE};
    memset(pieces->piece_of, 0, ((size_t)tree->node_count + 1) * sizeof *pieces->piece_of);
    for (uint32_t slot = 0; slot <= tree->node_count; slot++)
        pieces->slot[slot] = (struct ts_piece_slot){tree->branch[slot].size, 0};
}

static uint32_t piece_at(const ts_pieces *pieces, const ts_tree *tree, uint32_t slot) {
    return pieces->piece_of[tree->node_of[slot]];
}

static void unhook(ts_pieces *pieces, uint32_t number) {
    ts_piece *all = pieces->piece, piece = all[number];
    if (piece.hook == TS_NONE)
        return;
    *(piece.previous == TS_NONE ? &all[piece.above].child : &all[piece.previous].next) = piece.next;
    if (piece.next != TS_NONE)
        all[piece.next].previous = piece.previous;
    pieces->slot[piece.hook].hooked--;
}

static void hook(ts_pieces *pieces, const ts_tree *tree, uint32_t number, uint32_t slot) {
    ts_piece *all = pieces->piece;
    unhook(pieces, number);
    uint32_t above = piece_at(pieces, tree, slot), next = all[above].child;
    all[number] = (ts_piece){slot, above, all[number].child, next, TS_NONE};
    if (next != TS_NONE)
        all[next].previous = number;
    all[above].child = number;
    pieces->slot[slot].hooked++;
}

/* Cuts a piece at the link above `slot`. A link inside a piece dates from the renumbering, so the
 * side that was below it then is a range of slots, less the ranges that were cut off earlier. */
static void cut(ts_pieces *pieces, const ts_tree *tree, uint32_t slot) {
    uint32_t parent = tree->branch[slot].parent, start = slot > parent ? slot : parent;
    uint32_t old = piece_at(pieces, tree, slot), added = pieces->count++, hooked = 0, moved = 0;
    pieces->piece[added] = (ts_piece){TS_NONE, TS_NONE, TS_NONE, TS_NONE, TS_NONE};
    for (uint32_t at = start, end = start + pieces->slot[start].first_size; at < end;) {
        uint16_t *piece = &pieces->piece_of[tree->node_of[at]];
        if (*piece != old) {
            at += pieces->slot[at].first_size;
            continue;
        }
        *piece = (uint16_t)added;
        moved++;
        hooked += pieces->slot[at++].hooked;
    }
    pieces->moved += moved;
    for (uint32_t child = pieces->piece[old].child, next; hooked; child = next, pieces->effort++) {
        next = pieces->piece[child].next;
        if (piece_at(pieces, tree, pieces->piece[child].hook) == added) {
            hook(pieces, tree, child, pieces->piece[child].hook);
            hooked--;
        }
    }
    if (start == parent)
        hook(pieces, tree, added, pieces->piece[old].hook);
}

uint32_t ts_pieces_exchange(ts_pieces *pieces, const ts_tree *tree, unsigned side, uint32_t index) {
    const uint32_t *stem = tree->path[side];
    uint32_t origin = piece_at(pieces, tree, stem[index]);
    if (origin == piece_at(pieces, tree, tree->branch[stem[index]].parent))
        cut(pieces, tree, stem[index]);
    else
        origin = TS_NONE;
    for (uint32_t i = 0, last = TS_NONE; i <= index; i++) {
        uint32_t piece = piece_at(pieces, tree, stem[i]);
        if (piece != last)
            hook(pieces, tree, piece, i ? stem[i - 1] : tree->end[!side]);
        last = piece;
    }
    return origin;
}
