#ifndef TESTS_SUPPORT_SHEET_FUZZING_H
#define TESTS_SUPPORT_SHEET_FUZZING_H

#include "transship.h"

/* Reads `content` as each side, with and without `graph` and chosen columns. Aborts unless each
 * reading gives sound entries or a clear refusal, and gives all its memory back. */
void try_sheet(const ts_graph *graph, ts_text content);

#endif
