/* The limits of the process's cgroup, version 1 or 2, and of those above it. libuv 1.44 knows only
 * some of them. `root` is put before /proc and /sys: "" except in tests. */
#ifndef SERVER_CGROUP_H
#define SERVER_CGROUP_H

#include <stdint.h>

/* The tightest CPU quota, rounded up; UINT_MAX without one. */
unsigned cgroup_processors(const char *root);
/* The tightest limit on memory; 0 without one. */
uint64_t cgroup_memory_bytes(const char *root);

#endif
