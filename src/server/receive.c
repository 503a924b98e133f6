#include "server/receive.h"
#include "server/admission.h"
#include "server/builtin.h"
#include "server/dispatch.h"
#include "server/response.h"
#include <stdlib.h>
#include <string.h>

/* "http://host/path" is what a client sends through a proxy. */
static const char *without_origin(const char *target) {
    const char *scheme_end = target[0] == '/' ? NULL : strstr(target, "://");
    return scheme_end ? scheme_end + 3 + strcspn(scheme_end + 3, "/") : target;
}

void *receive_first_line(void *context, const char *target, struct MHD_Connection *handle) {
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
    /* It would split the query up there too, and stall where that fills the room. */
    if (request->query[0])
        strchr(target, '?')[1] = '\0';
    connection->request = request;
    server->accepted += request->accepted;
    connection_await(connection, AWAITING_REQUEST);
    return request;
}

static enum MHD_Result take_headers(struct request *request, const char *method) {
    memcpy(request->method, method, strnlen(method, sizeof request->method - 1));
    request->body_unread = admission_refuses_early(request);
    return request->body_unread ? response_send(request) : MHD_YES;
}

/* When the body is complete, and again when a worker has answered. */
static enum MHD_Result answer(struct request *request) {
    if (request->reply.status == 0 && !request->route->handler)
        request->reply = builtin_answer(request);
    if (request->reply.status == 0 && dispatch_request(request))
        return MHD_YES;
    return response_send(request);
}

enum MHD_Result receive_step(void *server, struct MHD_Connection *handle, const char *url,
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
    if (length > 0)
        return request_take_piece(request, piece, length) ? MHD_YES : MHD_NO;
    return answer(request);
}

void receive_end(void *context, struct MHD_Connection *handle, void **slot,
                 enum MHD_RequestTerminationCode ending) {
    (void)handle;
    struct server *server = context;
    struct request *request = *slot;
    if (!request)
        return;
    *slot = request->connection->request = NULL;
    response_record(request, ending);
    if (request->body_unread && ending == MHD_REQUEST_TERMINATED_COMPLETED_OK)
        linger(&server->loop, server->lingerers, request->connection->fd);
    connection_await(request->connection, AWAITING_NEXT_REQUEST);
    if (request->accepted && --server->accepted == 0 && server->stage >= STAGE_DRAINING)
        uv_stop(&server->loop);
    request_free(request);
}

/* After a second error in one request, libmicrohttpd closes without telling of the request's end.
 */
void receive_connection(void *context, struct MHD_Connection *handle, void **slot,
                        enum MHD_ConnectionNotificationCode event) {
    struct server *server = context;
    struct connection *connection = *slot;
    if (event == MHD_CONNECTION_NOTIFY_CLOSED && connection)
        receive_end(server, handle, &connection->request, MHD_REQUEST_TERMINATED_WITH_ERROR);
    connection_notify(&server->connections, handle, slot, event);
}
