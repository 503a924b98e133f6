#include "server/request.h"
#include "api/api.h"
#include "server/response.h"
#include "server/secret.h"
#include <stdlib.h>
#include <string.h>

enum {
    /* A body or an answer this small is never refused for lack of room: the number of connections
     * bounds their sum, and small requests must get through while large ones fill the memory. */
    NEGLIGIBLE_BYTES = 64 << 10,
    /* A declared length is believed this far, and beyond it in step with what has arrived. */
    TRUSTED_BYTES = 4 << 20,
    /* A refused body of unknown length can be answered only at its end, so it is read this far. */
    DISCARD_BYTES = 256 << 20,
};

api_reply request_refuse_limit(struct request *request, enum limit limit, uint64_t value) {
    const server_config *config = &request->server->config;
    const struct {
        api_problem problem;
        const char *what;
        uint64_t most;
    } limits[LIMIT_COUNT] = {
        [LIMIT_QUEUE] = {API_OVERLOADED, "Requests waiting", config->queue},
        [LIMIT_QUEUE_TIME] = {API_OVERLOADED, "Milliseconds in the queue", config->max_queue_ms},
        [LIMIT_BODY] = {API_TOO_LARGE, "Bytes in the body", config->max_body_bytes},
        /* Waiting helps only if others hold the memory. */
        [LIMIT_BUFFERED] = {request->server->buffered > request->buffered ? API_OVERLOADED
                                                                          : API_TOO_LARGE,
                            "Bytes of bodies and answers in memory", config->max_buffered_bytes},
        [LIMIT_CONNECTIONS] = {API_OVERLOADED, "Open connections", config->max_connections},
    };
    request->server->metrics.refusals[limit]++;
    return api_refuse_limit(limits[limit].problem, limits[limit].what, value, limits[limit].most,
                            limit_settings[limit]);
}

api_reply request_refuse_not_ready(struct request *request) {
    if (request->server->stage != STAGE_SERVING)
        return api_refuse(API_NOT_READY, "The server is shutting down. Try another replica.");
    char phase[LOADER_PHASE_BYTES], detail[LOADER_PHASE_BYTES + 64];
    loader_phase(&request->server->loader, phase);
    snprintf(detail, sizeof detail, "The graph is still loading (%s). Try again shortly.", phase);
    return api_refuse(API_NOT_READY, detail);
}

/* Sets the request's share of the buffered bytes, or decides its refusal. */
static bool hold(struct request *request, uint64_t bytes) {
    struct server *server = request->server;
    uint64_t total = server->buffered - request->buffered + bytes;
    if (bytes > NEGLIGIBLE_BYTES && total > server->config.max_buffered_bytes) {
        request->reply = request_refuse_limit(request, LIMIT_BUFFERED, total);
        return false;
    }
    server->buffered = total;
    request->buffered = bytes;
    return true;
}

static void drop_body(struct request *request) {
    free(request->body);
    request->body = NULL;
    hold(request, 0);
}

void request_take_answer(struct request *request, api_reply answer) {
    drop_body(request);
    if (hold(request, answer.length))
        request->reply = answer;
    else
        free(answer.body);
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

/* Status 0 if the headers give no reason to refuse. */
static api_reply judge_headers(struct request *request) {
    struct server *server = request->server;
    const struct route *route = request->route;
    if (!connection_has_place(request->connection) && !(route->traits & ROUTE_WATCHING))
        return request_refuse_limit(request, LIMIT_CONNECTIONS, server->connections.count);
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
    if (request->declared > server->config.max_body_bytes)
        return request_refuse_limit(request, LIMIT_BODY, request->declared);
    const char *encoding = header(request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    if (encoding && strcasecmp(encoding, "identity") != 0)
        return api_refuse(API_INVALID_REQUEST, "Send the body without a Content-Encoding.");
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

/* Makes room for what has been received and a NUL, or decides the refusal. */
static bool make_room(struct request *request) {
    if (request->received > request->server->config.max_body_bytes) {
        request->reply = request_refuse_limit(request, LIMIT_BODY, request->received);
        return false;
    }
    if (!hold(request, request->received))
        return false;
    if (request->received < request->capacity)
        return true;
    uint64_t capacity = 2 * request->received;
    if (request->declared >= request->received && request->declared < 4 * capacity + TRUSTED_BYTES)
        capacity = request->declared;
    char *body = realloc(request->body, capacity + 1);
    if (!body) {
        request->reply = api_refuse_memory();
        return false;
    }
    request->body = body;
    request->capacity = capacity + 1;
    return true;
}

static enum MHD_Result take_piece(struct request *request, const char *piece, size_t length) {
    request->received += length;
    connection_allow(request->connection, length);
    if (request->reply.status != 0 || !request->route->on_worker)
        return request->received <= request->server->config.max_body_bytes + DISCARD_BYTES;
    if (make_room(request)) {
        memcpy(request->body + request->received - length, piece, length);
        request->body[request->received] = '\0';
    } else {
        drop_body(request);
    }
    return MHD_YES;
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
    free(request);
}
