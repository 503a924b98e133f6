/* How many processors this process may use. libuv 1.44 does not know of cgroup quotas. */
#ifndef SERVER_PROCESSORS_H
#define SERVER_PROCESSORS_H

/* The tightest CPU quota on the process's cgroup (version 1 or 2) and those above it, rounded up;
 * UINT_MAX without one. `root` is put before /proc and /sys: "" except in tests. */
unsigned processors_quota(const char *root);
/* The smaller of the quota and the affinity mask. */
unsigned processors_usable(void);

#endif
