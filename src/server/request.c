#include "server/request.h"
#include "server/tuning.h"
#include <stdlib.h>
#include <string.h>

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

struct excess request_judge_size(struct request *request, uint64_t bytes) {
    struct server *server = request->server;
    if (bytes > server->config.max_body_bytes)
        return (struct excess){LIMIT_BODY, bytes, server->config.max_body_bytes, true};
    bool kept = request->route->handler && bytes > NEGLIGIBLE_BYTES;
    return kept ? memory_judge(&server->memory, bytes) : (struct excess){0};
}

bool request_take_piece(struct request *request, const char *piece, size_t length) {
    request->received += length;
    connection_allow(request->connection, length);
    bool wanted = request->reply.status == 0, retryable = request->reply.problem == API_OVERLOADED;
    if (request->route->handler && (wanted || retryable)) {
        /* A body of unknown length that found no room may yet turn out too large for good. */
        struct excess excess = request_judge_size(request, request->received);
        api_reply refusal = excess.limit ? request_refuse(request, excess)
                            : wanted     ? keep_piece(request, piece, length)
                                         : (api_reply){0};
        if (refusal.status != 0)
            request_take_answer(request, refusal);
    }
    return request->received <= request->server->config.max_body_bytes + DISCARD_BYTES;
}

void request_free(struct request *request) {
    drop_body(request);
    if (!request->reply_is_constant)
        free(request->reply.body);
    memory_set(&request->server->memory, &request->job.answer, 0);
    free(request);
}
