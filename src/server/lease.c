#include "server/lease.h"
#include "oracle/index.h"
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int lease_take(const char *path, const struct stat *before) {
    int lease = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    struct stat now;
    int cause = ESTALE;
    /* Without an owner, a lease taken on any thread but the first signals nobody. */
    if (lease < 0 || fcntl(lease, F_SETOWN, getpid()) != 0 ||
        fcntl(lease, F_SETLEASE, F_RDLCK) != 0 || fstat(lease, &now) != 0)
        cause = errno;
    else if (now.st_dev == before->st_dev && now.st_ino == before->st_ino)
        return lease;
    lease_release(&lease);
    errno = cause;
    return NO_LEASE;
}

bool lease_is_wanted(int lease) {
    return lease != NO_LEASE && fcntl(lease, F_GETLEASE) != F_RDLCK;
}

bool lease_copy_out(const ts_index *index) {
    size_t bytes = index->mapping_bytes;
    void *copy = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (copy == MAP_FAILED)
        return false;
    memcpy(copy, index->mapping, bytes);
    if (mremap(copy, bytes, bytes, MREMAP_MAYMOVE | MREMAP_FIXED, index->mapping) != MAP_FAILED)
        return true;
    munmap(copy, bytes);
    return false;
}

void lease_release(int *lease) {
    if (*lease != NO_LEASE)
        close(*lease);
    *lease = NO_LEASE;
}
