#include "server/lease.h"
#include <errno.h>
#include <fcntl.h>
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

void lease_release(int *lease) {
    if (*lease != NO_LEASE)
        close(*lease);
    *lease = NO_LEASE;
}
