#include "server/heap.h"
#include "server/tuning.h"
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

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

/* Only addresses are wanted, and writing a block's header may have brought in a huge page. */
static void drop_pages(char *block, size_t size) {
    size_t page = (size_t)getpagesize(), head = 2 * page - (uintptr_t)block % page;
    madvise(block + head, (size - head) / page * page, MADV_DONTNEED);
}

/* Allocates the heap's larger holes, as a list. A block that fitted in none halves the size. */
static void **plug_holes(void) {
    void **plugs = NULL;
    size_t unused = mallinfo2().fordblks;
    for (size_t size = MAPPED_BLOCK_BYTES; size >= LEAST_PLUG_BYTES;) {
        void **plug = size <= unused ? malloc(size) : NULL;
        if (plug) {
            *plug = plugs;
            plugs = plug;
            drop_pages((char *)plug, size);
        }
        size_t left = mallinfo2().fordblks;
        if (left + size > unused)
            size /= 2;
        unused = left < unused ? left : unused;
    }
    return plugs;
}

/* The heap's holes can be filled without asking the kernel, so they come off the allowance. But a
 * large block fits in none of them, and so they are plugged first. */
struct heap_cap heap_cap_growth(uint64_t bytes) {
    struct heap_cap cap = {{RLIM_INFINITY, RLIM_INFINITY}, plug_holes()};
    getrlimit(RLIMIT_DATA, &cap.before);
    uint64_t mapped = status_bytes("VmData:"), unused = mallinfo2().fordblks;
    if (mapped > unused && mapped - unused + bytes < cap.before.rlim_cur)
        setrlimit(RLIMIT_DATA, &(struct rlimit){mapped - unused + bytes, cap.before.rlim_max});
    return cap;
}

void heap_lift_cap(struct heap_cap cap) {
    setrlimit(RLIMIT_DATA, &cap.before);
    for (void **next; cap.plugs; cap.plugs = next) {
        next = *cap.plugs;
        free(cap.plugs);
    }
}
