#include "../support/graph_fuzzing.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    try_reader("edgelist", data, size);
    return 0;
}
