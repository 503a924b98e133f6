/* A saved index is served from the file's own pages, so writing into that file, as `cp` does, would
 * change the graph under running requests. With a lease the kernel holds such a writer back and
 * sends SIGIO, and the server first moves the index into memory of its own. */
#ifndef SERVER_LEASE_H
#define SERVER_LEASE_H

#include <stdbool.h>
#include <sys/stat.h>

enum {
    NO_LEASE = -1,
};

/* `before` is the file's status from before it was mapped. Gives a descriptor, or NO_LEASE with
 * errno set: only the file's owner, or a process with CAP_LEASE, is granted one. */
int lease_take(const char *path, const struct stat *before);
bool lease_is_wanted(int lease);
/* Accepts NO_LEASE, and leaves it. */
void lease_release(int *lease);

#endif
