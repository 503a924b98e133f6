#include "../support/graph_fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    try_reader("matrix", data, size);
    return 0;
}
