#include "server/heap.h"
#include "server/tuning.h"
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* By default glibc maps each large buffer afresh, and its page faults cost more than filling it.
 * So freed memory is kept for the next request, in one heap, all of which heap_trim can return.
 * Requests allocate too seldom to contend for that heap. */
void heap_tune(uint64_t most_copied) {
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD,
            most_copied < MAPPED_BLOCK_BYTES ? (int)most_copied : MAPPED_BLOCK_BYTES);
    mallopt(M_TRIM_THRESHOLD, KEPT_HEAP_BYTES);
}

void heap_trim(void) {
    malloc_trim(0);
}

uint64_t heap_allocated_bytes(void) {
    struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
}

static uint64_t status_bytes(const char *key) {
    FILE *status = fopen("/proc/self/status", "re");
    if (!status)
        return 0;
    uint64_t kibibytes = 0;
    for (char line[128]; fgets(line, sizeof line, status);)
        if (strncmp(line, key, strlen(key)) == 0)
            kibibytes = strtoull(line + strlen(key), NULL, 10);
    fclose(status);
    return kibibytes << 10;
}

struct footprint heap_footprint(void) {
    return (struct footprint){status_bytes("VmRSS:"), status_bytes("VmHWM:"),
                              status_bytes("VmSize:"), status_bytes("VmPeak:")};
}

/* The kernel counts the heap's free parts as taken, though they can be filled without asking it. */
struct rlimit heap_cap_growth(uint64_t bytes) {
    struct rlimit before = {RLIM_INFINITY, RLIM_INFINITY};
    getrlimit(RLIMIT_DATA, &before);
    uint64_t mapped = status_bytes("VmData:"), unused = mallinfo2().fordblks;
    if (mapped > unused && mapped - unused + bytes < before.rlim_cur)
        setrlimit(RLIMIT_DATA, &(struct rlimit){mapped - unused + bytes, before.rlim_max});
    return before;
}

void heap_lift_cap(struct rlimit before) {
    setrlimit(RLIMIT_DATA, &before);
}
