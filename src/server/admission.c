#include "server/admission.h"
#include "server/secret.h"
#include "server/tuning.h"
#include <stdlib.h>
#include <string.h>

static const char *header(const struct request *request, const char *name) {
    return MHD_lookup_connection_value(request->handle, MHD_HEADER_KIND, name);
}

/* The client's own id is echoed in a header, so it is taken only if it is plain. */
static void adopt_id(struct request *request) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_.:/+=";
    const char *id = header(request, "X-Request-Id");
    size_t length = id ? strspn(id, plain) : 0;
    if (length > 0 && length < sizeof request->id && id[length] == '\0')
        memcpy(request->id, id, length + 1);
}

struct codings {
    unsigned gzip, other;
};

static bool is_word(const char *text, size_t length, const char *word) {
    return length == strlen(word) && strncasecmp(text, word, length) == 0;
}

/* Content-Encoding is a list, and may be spread over several fields. */
static enum MHD_Result count_codings(void *context, enum MHD_ValueKind kind, const char *name,
                                     const char *value) {
    (void)kind;
    static const char between[] = ", \t";
    struct codings *codings = context;
    if (!value || strcasecmp(name, MHD_HTTP_HEADER_CONTENT_ENCODING) != 0)
        return MHD_YES;
    for (size_t length; *(value += strspn(value, between)); value += length) {
        length = strcspn(value, between);
        if (is_word(value, length, "gzip") || is_word(value, length, "x-gzip"))
            codings->gzip++;
        else if (!is_word(value, length, "identity"))
            codings->other++;
    }
    return MHD_YES;
}

/* False for an encoding that is not supported. */
static bool adopt_encoding(struct request *request) {
    struct codings codings = {0};
    MHD_get_connection_values(request->handle, MHD_HEADER_KIND, count_codings, &codings);
    request->gzipped = codings.gzip > 0;
    return codings.gzip <= 1 && codings.other == 0;
}

/* Status 0 if the headers give no reason to refuse. */
static api_reply judge_headers(struct request *request) {
    struct server *server = request->server;
    const struct route *route = request->route;
    struct excess excess = connection_take_slot(request->connection);
    if (excess.limit && !(route->traits & ROUTE_WATCHING))
        return request_refuse(request, excess);
    if (server->token && !(route->traits & ROUTE_OPEN) &&
        !secret_admits(server->token, header(request, MHD_HTTP_HEADER_AUTHORIZATION)))
        return api_refuse(API_UNAUTHORIZED, "Send the header \"Authorization: Bearer TOKEN\", "
                                            "with the token in the server's --token-file.");
    if (route == route_unknown)
        return api_refuse(API_NOT_FOUND, "GET /openapi.json lists the routes.");
    if (!route_takes(route, request->method)) {
        char detail[64];
        snprintf(detail, sizeof detail, "Use %s for %s.", route->method, route->path);
        return api_refuse(API_METHOD_NOT_ALLOWED, detail);
    }
    excess = request_judge_size(request, request->declared);
    if (excess.limit)
        return request_refuse(request, excess);
    if (!adopt_encoding(request))
        return api_refuse(API_UNSUPPORTED_ENCODING,
                          "Send the body as it is, or with \"Content-Encoding: gzip\".");
    if (route->handler && (!server->snapshot || !request->accepted))
        return request_refuse_not_ready(request);
    return (api_reply){0};
}

bool admission_refuses_early(struct request *request) {
    adopt_id(request);
    const char *length = header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    request->declared = length ? strtoull(length, NULL, 10) : 0;
    request->reply = judge_headers(request);
    /* Answering before the body costs the connection, so a short one is waited for. */
    return request->reply.status != 0 &&
           (request->declared > NEGLIGIBLE_BYTES || request->reply.problem == API_TOO_LARGE ||
            header(request, MHD_HTTP_HEADER_EXPECT));
}
