/* What must hold for any bytes at all. The fuzzers call these, and a unit test replays their seeds
 * through them. Each aborts if a promise is broken. */
#ifndef TESTS_SUPPORT_GRAPH_FUZZING_H
#define TESTS_SUPPORT_GRAPH_FUZZING_H

#include "transship.h"

/* `format` may be NULL. The size picks among the options, so that seeds stay ordinary files. */
void try_reader(const char *format, const uint8_t *data, size_t size);
void try_coordinates(const uint8_t *data, size_t size);
/* A whole file if it begins with a zero byte, and otherwise the content of one block. */
void try_pbf(const uint8_t *data, size_t size);
void try_mapping(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

#endif
