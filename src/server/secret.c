#include "server/secret.h"
#include "base/error.h"
#include "server/text_file.h"
#include <stdlib.h>
#include <string.h>

ts_code secret_read_token(const char *path, char **token, ts_error *error) {
    static const char space[] = " \t\r\n";
    char *text;
    TS_TRY(text_file_read("token-file", path, &text, error));
    const char *start = text + strspn(text, space);
    size_t length = strcspn(start, space), text_length = strlen(text);
    if (length == 0 || start[length + strspn(start + length, space)] != '\0') {
        secret_free(text);
        return TS_FAIL(error, TS_ERR_FORMAT,
                       "token-file: %s: it must hold one token, without spaces", path);
    }
    memmove(text, start, length);
    memset(text + length, 0, text_length - length);
    *token = text;
    return TS_OK;
}

bool secret_admits(const char *token, const char *authorization) {
    static const char scheme[] = "Bearer ";
    if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0)
        return false;
    const char *offered = authorization + strlen(scheme);
    offered += strspn(offered, " ");
    size_t offered_length = strlen(offered), length = strlen(token);
    while (offered_length > 0 && offered[offered_length - 1] == ' ')
        offered_length--;
    volatile unsigned difference = offered_length != length;
    for (size_t i = 0; i < offered_length; i++)
        difference |= (unsigned char)(offered[i] ^ token[i % length]);
    return difference == 0;
}

void secret_free(char *text) {
    if (text)
        explicit_bzero(text, strlen(text));
    free(text);
}
