/* The small files that settings name: the config file, the token, and those of TLS. */
#ifndef SERVER_TEXT_FILE_H
#define SERVER_TEXT_FILE_H

#include "transship.h"

/* The file's text without a byte-order mark, which the caller frees. Errors name `setting`. */
ts_code text_file_read(const char *setting, const char *path, char **text, ts_error *error);

#endif
