#include "cli/document.h"
#include "base/error.h"
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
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
