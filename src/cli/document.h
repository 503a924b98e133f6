/* A request or an answer named on the command line. */
#ifndef CLI_DOCUMENT_H
#define CLI_DOCUMENT_H

#include "transship.h"

struct document {
    char *bytes; /* and a NUL; the caller frees them, after a failure too */
    size_t length;
};

/* Reads a file, gzipped or not, or standard input for "-". Past `limit` bytes it gives
 * TS_ERR_TOO_LARGE with a message that names `setting`. */
ts_code document_read(const char *path, uint64_t limit, const char *setting,
                      struct document *document, ts_error *error);

/* Replaces the file atomically, or the one that it links to. A device, a pipe and the file of a
 * standard stream are written into. */
ts_code document_write(const char *path, ts_text text, ts_error *error);

static inline ts_text document_text(const struct document *document) {
    return (ts_text){document->bytes, document->length};
}

#endif
