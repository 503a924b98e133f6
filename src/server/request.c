#include "server/request.h"
#include "api/api.h"
#include "server/response.h"
#include "server/secret.h"
#include <stdlib.h>
#include <string.h>

enum {
    NEGLIGIBLE_BYTES = 64 << 10,
    /* A declared length is believed once this part of it has arrived. */
    TRUSTED_SHARE = 8,
    /* A refused body of unknown length can be answered only at its end, so it is read this far. */
    DISCARD_BYTES = 256 << 20,
};

api_reply request_refuse(struct request *request, struct excess excess) {
    return limit_refuse(&request->server->metrics.refusals, excess);
}

api_reply request_refuse_not_ready(struct request *request) {
    if (request->server->stage != STAGE_SERVING)
        return api_refuse(API_NOT_READY, "The server is shutting down. Try another replica.");
    char phase[LOADER_PHASE_BYTES], detail[LOADER_PHASE_BYTES + 64];
    loader_phase(&request->server->loader, phase);
    snprintf(detail, sizeof detail, "The graph is still loading (%s). Try again shortly.", phase);
    return api_refuse(API_NOT_READY, detail);
}

static void drop_body(struct request *request) {
    free(request->body);
    request->body = NULL;
    memory_set(&request->server->memory, &request->job.body, 0);
}

void request_take_body(struct request *request, char *body, size_t length) {
    free(request->body);
    request->body = body;
    request->length = length;
    memory_set(&request->server->memory, &request->job.body, length);
    memory_set(&request->server->memory, &request->job.answer, 0);
}

void request_take_answer(struct request *request, api_reply answer) {
    drop_body(request);
    free(request->reply.body);
    request->reply = answer;
    memory_set(&request->server->memory, &request->job.answer, answer.length);
}

/* "http://host/path" is what a client sends through a proxy. */
static const char *without_origin(const char *target) {
    const char *scheme_end = target[0] == '/' ? NULL : strstr(target, "://");
    return scheme_end ? scheme_end + 3 + strcspn(scheme_end + 3, "/") : target;
}

void *request_open(void *context, const char *target, struct MHD_Connection *handle) {
    struct server *server = context;
    struct connection *connection =
        MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
    target = target ? without_origin(target) : "";
    size_t length = strlen(target);
    struct request *request = connection ? malloc(sizeof *request + length + 1) : NULL;
    if (!request)
        return NULL;
    *request = (struct request){.server = server,
                                .connection = connection,
                                .handle = handle,
                                .opened_ns = api_now_ns(),
                                .accepted = server->stage < STAGE_DRAINING};
    char *query = memcpy(request->path, target, length + 1);
    strsep(&query, "?");
    request->query = query ? query : "";
    request->route = route_find(request->path);
    uint64_t number = server->next_id++;
    for (int digit = 15; digit >= 0; digit--, number /= 16)
        request->id[digit] = "0123456789abcdef"[number % 16];

    /* libmicrohttpd copies the first Cookie header and splits it up, all in the room for headers.
     * Nothing here reads cookies, so it is given an empty one. */
    MHD_set_connection_value(handle, MHD_HEADER_KIND, MHD_HTTP_HEADER_COOKIE, "");
    server->accepted += request->accepted;
    connection_await(connection, AWAITING_REQUEST);
    return request;
}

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

/* The limit that a body of this size breaks, whatever else the server holds. */
static struct excess judge_size(struct request *request, uint64_t bytes) {
    struct server *server = request->server;
    if (bytes > server->config.max_body_bytes)
        return (struct excess){LIMIT_BODY, bytes, server->config.max_body_bytes, true};
    bool kept = request->route->on_worker && bytes > NEGLIGIBLE_BYTES;
    return kept ? memory_judge(&server->memory, bytes) : (struct excess){0};
}

/* Status 0 if the headers give no reason to refuse. */
static api_reply judge_headers(struct request *request) {
    struct server *server = request->server;
    const struct route *route = request->route;
    struct excess excess = connection_take_place(request->connection);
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
    excess = judge_size(request, request->declared);
    if (excess.limit)
        return request_refuse(request, excess);
    if (!adopt_encoding(request))
        return api_refuse(API_UNSUPPORTED_ENCODING,
                          "Send the body as it is, or with \"Content-Encoding: gzip\".");
    if (route->on_worker && (!server->snapshot || !request->accepted))
        return request_refuse_not_ready(request);
    return (api_reply){0};
}

static enum MHD_Result take_headers(struct request *request, const char *method) {
    memcpy(request->method, method, strnlen(method, sizeof request->method - 1));
    adopt_id(request);
    const char *length = header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    request->declared = length ? strtoull(length, NULL, 10) : 0;
    request->reply = judge_headers(request);
    /* Answering before the body costs the connection, so a short one is waited for. */
    request->body_unread = request->reply.status != 0 && (request->declared > NEGLIGIBLE_BYTES ||
                                                          request->reply.problem == API_TOO_LARGE ||
                                                          header(request, MHD_HTTP_HEADER_EXPECT));
    return request->body_unread ? response_send(request) : MHD_YES;
}

/* For what has been received and a NUL. */
static size_t capacity_needed(const struct request *request) {
    if (request->received < request->capacity)
        return request->capacity;
    bool trusted = request->declared >= request->received &&
                   request->declared / TRUSTED_SHARE <= request->received;
    return (trusted ? request->declared : request->received + request->received / 2) + 1;
}

/* Status 0 if the piece was kept. */
static api_reply keep_piece(struct request *request, const char *piece, size_t length) {
    size_t capacity = capacity_needed(request);
    struct excess excess = memory_take(&request->server->memory, &request->job.body,
                                       capacity - request->capacity, length);
    if (excess.limit)
        return request_refuse(request, excess);
    char *body = capacity > request->capacity ? realloc(request->body, capacity) : request->body;
    if (!body)
        return api_refuse_memory();
    request->body = body;
    request->capacity = capacity;
    memcpy(body + request->received - length, piece, length);
    request->length = request->received;
    body[request->length] = '\0';
    return (api_reply){0};
}

static enum MHD_Result take_piece(struct request *request, const char *piece, size_t length) {
    request->received += length;
    connection_allow(request->connection, length);
    bool wanted = request->reply.status == 0, retryable = request->reply.problem == API_OVERLOADED;
    if (request->route->on_worker && (wanted || retryable)) {
        /* A body of unknown length that found no room may yet turn out too large for good. */
        struct excess excess = judge_size(request, request->received);
        api_reply refusal = excess.limit ? request_refuse(request, excess)
                            : wanted     ? keep_piece(request, piece, length)
                                         : (api_reply){0};
        if (refusal.status != 0)
            request_take_answer(request, refusal);
    }
    return request->received <= request->server->config.max_body_bytes + DISCARD_BYTES;
}

/* When the body is complete, and again when a worker has answered. */
static enum MHD_Result answer(struct request *request) {
    if (request->reply.status == 0 && request->route->on_loop)
        request->reply = request->route->on_loop(request);
    if (request->reply.status == 0 && dispatch_request(request))
        return MHD_YES;
    return response_send(request);
}

enum MHD_Result request_advance(void *server, struct MHD_Connection *handle, const char *url,
                                const char *method, const char *version, const char *piece,
                                size_t *piece_length, void **slot) {
    (void)server, (void)handle, (void)url, (void)version;
    struct request *request = *slot;
    size_t length = *piece_length;
    *piece_length = 0;
    if (!request || request->connection->shut || !method[0])
        return MHD_NO;
    if (request->responded)
        return MHD_YES;
    if (!request->method[0])
        return take_headers(request, method);
    return length > 0 ? take_piece(request, piece, length) : answer(request);
}

void request_close(void *context, struct MHD_Connection *handle, void **slot,
                   enum MHD_RequestTerminationCode ending) {
    (void)handle;
    struct server *server = context;
    struct request *request = *slot;
    if (!request)
        return;
    *slot = NULL;
    response_record(request, ending);
    if (request->body_unread && ending == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        linger(&server->loop, server->lingerers, request->connection->fd);
    connection_await(request->connection, AWAITING_NEXT_REQUEST);
    if (request->accepted && --server->accepted == 0 && server->stage >= STAGE_DRAINING)
        uv_stop(&server->loop);
    drop_body(request);
    if (!request->reply_is_constant)
        free(request->reply.body);
    memory_set(&server->memory, &request->job.answer, 0);
    free(request);
}
