#include "server/text_file.h"
#include "base/error.h"
#include "server/tuning.h"
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

ts_code text_file_read(const char *setting, const char *path, char **text, ts_error *error) {
    FILE *file = fopen(path, "re");
    if (!file)
        return TS_FAIL(error, TS_ERR_IO, "%s: %s: %s", setting, path, strerror(errno));
    char *bytes = calloc(1, MAX_TEXT_BYTES + 1);
    size_t length = bytes ? fread(bytes, 1, MAX_TEXT_BYTES, file) : 0;
    const char *fault = !bytes                     ? "out of memory"
                        : ferror(file)             ? strerror(errno)
                        : length == MAX_TEXT_BYTES ? "the file is too large"
                        : strlen(bytes) != length  ? "the file is not UTF-8 text"
                                                   : NULL;
    fclose(file);
    if (fault) {
        free(bytes);
        return TS_FAIL(error, TS_ERR_IO, "%s: %s: %s", setting, path, fault);
    }
    if (strncmp(bytes, "\xef\xbb\xbf", 3) == 0)
        memmove(bytes, bytes + 3, length - 2);
    *text = bytes;
    return TS_OK;
}
