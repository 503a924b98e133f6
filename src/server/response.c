#include "server/response.h"
#include <string.h>

/* The page may load its own files and call its own server, and nothing else. */
static const char CONTENT_SECURITY_POLICY[] =
    "default-src 'none'; script-src 'self'; worker-src 'self'; style-src 'self'; img-src 'self'; "
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

static bool add_headers(const struct request *request, struct MHD_Response *response) {
    const struct route *route = request->route;
    int status = request->reply.status;
    bool page = strcmp(route->path, "/") == 0;
    bool last = request->server->stage != STAGE_SERVING || request->connection->overflow;
    const char *allowed = route->method && route_takes(route, "HEAD") ? "GET, HEAD" : route->method;
    const struct {
        bool wanted;
        const char *name, *value;
    } headers[] = {
        {true, "Content-Type", request->reply.content_type},
        {true, "X-Request-Id", request->id},
        {true, "X-Content-Type-Options", "nosniff"},
        {request->reply.summary != NULL, "X-Summary", request->reply.summary},
        {page, "Content-Security-Policy", CONTENT_SECURITY_POLICY},
        {page, "Cache-Control", "no-cache"},
        {status == MHD_HTTP_UNAUTHORIZED, "WWW-Authenticate", "Bearer realm=\"transshipd\""},
        {status == MHD_HTTP_METHOD_NOT_ALLOWED, "Allow", allowed},
        {status == MHD_HTTP_UNSUPPORTED_MEDIA_TYPE, "Accept-Encoding", "gzip"},
        {status == MHD_HTTP_SERVICE_UNAVAILABLE, "Retry-After", "1"},
        {last, "Connection", "close"},
    };
    for (size_t i = 0; i < sizeof headers / sizeof *headers; i++)
        if (headers[i].wanted &&
            MHD_add_response_header(response, headers[i].name, headers[i].value) != MHD_YES)
            return false;
    return true;
}

enum MHD_Result response_send(struct request *request) {
    const api_reply *reply = &request->reply;
    struct MHD_Response *response =
        MHD_create_response_from_buffer(reply->length, reply->body, MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    connection_await(request->connection, AWAITING_READER);
    request->responded =
        add_headers(request, response) &&
        MHD_queue_response(request->handle, (unsigned)reply->status, response) == MHD_YES;
    MHD_destroy_response(response);
    return request->responded ? MHD_YES : MHD_NO;
}

static int status_of(const struct request *request, enum MHD_RequestTerminationCode ending) {
    bool complete = ending == MHD_REQUEST_TERMINATED_COMPLETED_OK;
    const struct connection *connection = request->connection;
    if (connection->shut && (!complete || !request->responded))
        return connection->shut_status ? connection->shut_status : STATUS_CLIENT_LEFT;
    if (request->responded)
        return complete && !request->abandoned_ns ? request->reply.status : STATUS_CLIENT_LEFT;
    /* Of several connections that resume at once, libmicrohttpd ends the closed ones as errors. */
    if (request->queued_ns)
        return STATUS_CLIENT_LEFT;
    /* libmicrohttpd answers what is not HTTP by itself. */
    return complete || ending == MHD_REQUEST_TERMINATED_WITH_ERROR ? MHD_HTTP_BAD_REQUEST
                                                                   : STATUS_CLIENT_LEFT;
}

void response_record(const struct request *request, enum MHD_RequestTerminationCode ending) {
    struct server *server = request->server;
    const api_reply *reply = &request->reply;
    int status = status_of(request, ending);
    uint64_t duration_ns = api_now_ns() - request->opened_ns;
    metrics_count_request(&server->metrics, request->route, status, duration_ns);
    metrics_count_reply(&server->metrics, reply);

    bool routine = request->route->traits & ROUTE_WATCHING &&
                   (status == MHD_HTTP_OK || reply->problem == API_NOT_READY);
    log_record record;
    log_begin(server->log, &record, routine ? LOG_DEBUG : LOG_INFO, "request");
    log_text(&record, "request_id", request->id);
    log_text(&record, "client", request->connection->client);
    log_text(&record, "method", request->method);
    log_text(&record, "path", request->path);
    log_count(&record, "status", (uint64_t)status);
    if (reply->problem != API_NO_PROBLEM)
        log_text(&record, "code", api_problem_code(reply->problem));
    log_milliseconds(&record, "duration_ms", duration_ns);
    if (request->job.started_ns)
        log_milliseconds(&record, "queue_ms", request->job.started_ns - request->queued_ns);
    log_count(&record, "bytes_in", request->received);
    log_count(&record, "bytes_out", request->responded ? reply->length : 0);
    log_end(&record);
}
