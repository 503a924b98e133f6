#include "api/refusal.h"

#include "api/json/output.h"
#include <inttypes.h>

static const struct {
    const char *code, *title;
    int status;
} PROBLEMS[API_PROBLEM_COUNT] = {
    [API_NO_PROBLEM] = {"ok", "No problem", 200},
    [API_INVALID_JSON] = {"invalid_json", "The body is not valid JSON", 400},
    [API_INVALID_REQUEST] = {"invalid_request", "The request is not valid", 400},
    [API_UNAUTHORIZED] = {"unauthorized", "A bearer token is needed", 401},
    [API_NOT_FOUND] = {"not_found", "There is no such route", 404},
    [API_METHOD_NOT_ALLOWED] = {"method_not_allowed", "The route takes another method", 405},
    [API_TOO_LARGE] = {"too_large", "A limit is exceeded", 413},
    [API_UNKNOWN_NODE] = {"unknown_node", "The graph has no such node", 422},
    [API_UNKNOWN_EDGE] = {"unknown_edge", "The graph has no such edge", 422},
    [API_TOO_FAR] = {"too_far", "A point is too far from the network", 422},
    [API_UNBALANCED] = {"unbalanced", "Supply and demand differ", 422},
    [API_INFEASIBLE] = {"infeasible", "No plan can move the amounts", 422},
    [API_UNBOUNDED] = {"unbounded", "A cycle of negative cost has no limit", 422},
    [API_OVERLOADED] = {"overloaded", "The server is overloaded", 503},
    [API_NOT_READY] = {"not_ready", "The server is not ready", 503},
    [API_TIMEOUT] = {"timeout", "Time ran out", 504},
    [API_TOO_SLOW] = {"too_slow", "The request arrived too slowly", 408},
    [API_UNSUPPORTED_ENCODING] = {"unsupported_encoding", "The encoding is not supported", 415},
    [API_REJECTED] = {"rejected", "The answer is wrong", 422},
};

const char *api_problem_code(api_problem problem) {
    return PROBLEMS[problem].code;
}

api_refusal api_refusal_of(api_problem problem, json_t *detail, json_t *members) {
    const char *code = PROBLEMS[problem].code;
    json_t *document =
        json_pack("{s:s+, s:s, s:i, s:s, s:o}", "type", "urn:transshipd:problem:", code, "title",
                  PROBLEMS[problem].title, "status", PROBLEMS[problem].status, "code", code,
                  "detail", detail);
    json_object_update(document, members);
    return (api_refusal){problem, document};
}

api_refusal api_refusal_of_limit(api_problem problem, const char *what, uint64_t value,
                                 uint64_t limit, const char *setting) {
    json_t *detail =
        api_format("%s: %" PRIu64 ", and the limit is %" PRIu64 ". Ask for less, or raise --%s.",
                   what, value, limit, setting);
    return api_refusal_of(problem, detail,
                          json_pack("{s:o, s:o, s:s}", "value", api_count(value), "limit",
                                    api_count(limit), "setting", setting));
}

api_refusal api_refusal_of_answer_size(uint64_t bytes, uint64_t limit) {
    return api_refusal_of_limit(API_TOO_LARGE, "Bytes in the answer, at least", bytes, limit,
                                "max-answer-bytes");
}

api_reply api_refusal_reply(api_refusal refusal, const api_heap *heap) {
    api_output out = api_output_for(NULL);
    api_write_members(&out, refusal.document);
    if (heap->arena.failed)
        out.failure = API_OVERLOADED;
    char *body = api_output_end(&out);
    api_problem problem = body ? refusal.problem : API_OVERLOADED;
    return (api_reply){.status = PROBLEMS[problem].status,
                       .problem = problem,
                       .content_type = "application/problem+json",
                       .body = body,
                       .length = body ? out.length : 0};
}

/* ---- For callers outside a task ---- */

static api_reply reply_and_leave(api_refusal refusal, api_heap *heap) {
    api_reply reply = api_refusal_reply(refusal, heap);
    api_heap_leave(heap);
    return reply;
}

api_reply api_refuse(api_problem problem, const char *detail) {
    api_heap heap;
    api_heap_enter(&heap, (ts_budget){0});
    return reply_and_leave(api_refusal_of(problem, api_string(detail), NULL), &heap);
}

api_reply api_refuse_limit(api_problem problem, const char *what, uint64_t value, uint64_t limit,
                           const char *setting) {
    api_heap heap;
    api_heap_enter(&heap, (ts_budget){0});
    return reply_and_leave(api_refusal_of_limit(problem, what, value, limit, setting), &heap);
}

api_reply api_refuse_answer_size(uint64_t bytes, uint64_t limit) {
    api_heap heap;
    api_heap_enter(&heap, (ts_budget){0});
    return reply_and_leave(api_refusal_of_answer_size(bytes, limit), &heap);
}

api_reply api_refuse_memory(void) {
    return api_refuse(API_OVERLOADED, "The server ran out of memory. Try again, or ask for less.");
}
