#include "api/summary.h"

#include <string.h>

/* The caller frees it. It ends in a NUL, which `length` counts. */
static char *write_summary(const json_t *members, size_t *length) {
    api_output out = api_output_for(NULL);
    out.is_ascii = true;
    api_write_members(&out, members);
    char *text = api_output_end(&out);
    *length = out.length;
    for (size_t i = 0; text && i < out.length; i++)
        text[i] = (char)(text[i] == '\n' ? '\0' : text[i] == 0x7f ? '?' : text[i]);
    return text;
}

void api_add_summary(api_reply *reply, json_t *members, json_t *warnings, size_t most_bytes,
                     const api_heap *heap) {
    size_t length;
    json_object_set(members, "warnings", warnings);
    char *text = write_summary(members, &length);
    for (size_t i = json_array_size(warnings); text && length > most_bytes && i--;) {
        free(text);
        json_object_del(json_array_get(warnings, i), "detail");
        text = write_summary(members, &length);
    }
    char *body = text && !heap->arena.failed ? realloc(reply->body, reply->length + length) : NULL;
    if (body)
        reply->summary = memcpy(body + reply->length, text, length);
    else
        free(reply->body);
    reply->body = body;
    free(text);
}
