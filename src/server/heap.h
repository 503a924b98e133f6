/* What the allocator and the kernel know about this process's memory. */
#ifndef SERVER_HEAP_H
#define SERVER_HEAP_H

#include <stdint.h>
#include <sys/resource.h>

/* Of the whole process, now and at most so far. 0 where the kernel will not say. */
struct footprint {
    uint64_t resident, peak_resident;
    uint64_t mapped, peak_mapped;
};

/* What heap_lift_cap undoes. */
struct heap_cap {
    struct rlimit before;
    void **plugs;
};

/* Call it before there are other threads. Growing a block then never copies more than
 * `most_copied` bytes. */
void heap_tune(uint64_t most_copied);
/* Gives freed pages back to the kernel. */
void heap_trim(void);
uint64_t heap_allocated_bytes(void);
struct footprint heap_footprint(void);
/* Makes allocations fail once they have grown by `bytes`. */
struct heap_cap heap_cap_growth(uint64_t bytes);
void heap_lift_cap(struct heap_cap cap);

#endif
