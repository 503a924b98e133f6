#include "cli/document.h"
#include "base/error.h"
#include "cli/termination.h"
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>
#include <zlib.h>

enum {
    PIECE_BYTES = 1 << 16,
};

/* Stops early once the document is longer than `limit`. */
static ts_code read_pieces(gzFile file, uint64_t limit, struct document *document,
                           ts_error *error) {
    size_t capacity = 0;
    for (int length = 1; length > 0 && document->length <= limit;) {
        if (document->length + PIECE_BYTES >= capacity) {
            capacity = 2 * (document->length + PIECE_BYTES);
            char *bytes = realloc(document->bytes, capacity);
            if (!bytes)
                return TS_FAIL_MEMORY(error);
            document->bytes = bytes;
        }
        length = gzread(file, document->bytes + document->length, PIECE_BYTES);
        document->length += length > 0 ? (size_t)length : 0;
        document->bytes[document->length] = '\0';
    }
    int failure;
    const char *message = gzerror(file, &failure); /* begins with the path */
    return failure == Z_OK ? TS_OK : TS_FAIL(error, TS_ERR_IO, "%s", message);
}

ts_code document_read(const char *path, uint64_t limit, const char *setting,
                      struct document *document, ts_error *error) {
    *document = (struct document){0};
    gzFile file = strcmp(path, "-") == 0 ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path, "rb");
    if (!file)
        return TS_FAIL(error, TS_ERR_IO, "%s: %s", path, strerror(errno));
    ts_code code = read_pieces(file, limit, document, error);
    gzclose(file);
    if (code == TS_OK && document->length > limit)
        return TS_FAIL(error, TS_ERR_TOO_LARGE,
                       "%s: at least %zu bytes, and the limit is %" PRIu64 "; raise --%s", path,
                       document->length, limit, setting);
    return code;
}

/* These return 0, or the cause of their failure. */

static int write_all(int file, ts_text text) {
    for (size_t done = 0; done < text.length;) {
        ssize_t written = write(file, text.bytes + done, text.length - done);
        if (written < 0)
            return errno;
        done += (size_t)written;
    }
    return 0;
}

static int write_into(const char *path, ts_text text) {
    int file = open(path, O_WRONLY | O_CLOEXEC);
    if (file < 0)
        return errno;
    int cause = write_all(file, text);
    close(file);
    return cause;
}

static int replace(const char *path, mode_t mode, ts_text text) {
    char draft[PATH_MAX];
    if ((size_t)snprintf(draft, sizeof draft, "%s.XXXXXX", path) >= sizeof draft)
        return ENAMETOOLONG;
    int file = mkostemp(draft, O_CLOEXEC);
    if (file < 0)
        return errno;
    fchmod(file, mode); /* some file systems have no modes */
    int cause = write_all(file, text);
    if (!cause && (fsync(file) != 0 || rename(draft, path) != 0))
        cause = errno;
    close(file);
    if (cause)
        unlink(draft);
    return cause;
}

static mode_t mode_of_new_files(void) {
    mode_t mask = umask(0);
    umask(mask);
    return DEFFILEMODE & ~mask;
}

/* The standard stream that goes to this file, or -1. Replacing it would lose what else it gets. */
static int stream_into(const struct stat *file) {
    struct stat own;
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++)
        if (fstat(stream, &own) == 0 && own.st_dev == file->st_dev && own.st_ino == file->st_ino)
            return stream;
    return -1;
}

ts_code document_write(const char *path, ts_text text, ts_error *error) {
    struct stat old;
    char target[PATH_MAX];
    bool exists = stat(path, &old) == 0;
    int cause, stream = exists ? stream_into(&old) : -1;
    if (stream >= 0) {
        cause = write_all(stream, text);
    } else if (exists && (!S_ISREG(old.st_mode) || !realpath(path, target))) {
        cause = write_into(path, text);
    } else {
        termination_defer();
        cause = exists ? replace(target, old.st_mode & ACCESSPERMS, text)
                       : replace(path, mode_of_new_files(), text);
        termination_allow();
    }
    return cause ? TS_FAIL(error, TS_ERR_IO, "%s: cannot write: %s", path, strerror(cause)) : TS_OK;
}
