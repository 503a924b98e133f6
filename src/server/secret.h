/* The bearer token. */
#ifndef SERVER_SECRET_H
#define SERVER_SECRET_H

#include "transship.h"

/* The file's one word, which the caller passes to secret_free. */
ts_code secret_read_token(const char *path, char **token, ts_error *error);
/* `authorization` is the header's value or NULL. The time taken tells nothing of the token's bytes.
 */
bool secret_admits(const char *token, const char *authorization);
/* Wipes the text first. */
void secret_free(char *text);

#endif
