#include "api/problem.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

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
    [API_INFEASIBLE] = {"infeasible", "Some supply cannot reach any demand", 422},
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

api_writer api_problem_begin(api_problem problem, const char *detail) {
    char type[64];
    snprintf(type, sizeof type, "urn:transshipd:problem:%s", PROBLEMS[problem].code);
    api_writer writer = api_writer_for(NULL);
    api_open(&writer, '{');
    api_member_string(&writer, "type", type);
    api_member_string(&writer, "title", PROBLEMS[problem].title);
    api_member_number(&writer, "status", PROBLEMS[problem].status);
    api_member_string(&writer, "code", PROBLEMS[problem].code);
    api_member_string(&writer, "detail", detail);
    return writer;
}

api_reply api_problem_end(api_writer *writer, api_problem problem) {
    api_close(writer, '}');
    api_close(writer, '\n');
    if (writer->failure) {
        free(writer->bytes);
        *writer = (api_writer){0};
        problem = API_OVERLOADED;
    }
    return (api_reply){.status = PROBLEMS[problem].status,
                       .problem = problem,
                       .content_type = "application/problem+json",
                       .body = writer->bytes,
                       .length = writer->length};
}

api_reply api_refuse(api_problem problem, const char *detail) {
    api_writer writer = api_problem_begin(problem, detail);
    return api_problem_end(&writer, problem);
}

api_reply api_refuse_limit(api_problem problem, const char *what, uint64_t value, uint64_t limit,
                           const char *setting) {
    char detail[400];
    snprintf(detail, sizeof detail,
             "%s: %" PRIu64 ", and the limit is %" PRIu64 ". Ask for less, or raise --%s.", what,
             value, limit, setting);
    api_writer writer = api_problem_begin(problem, detail);
    api_member_count(&writer, "value", value);
    api_member_count(&writer, "limit", limit);
    api_member_string(&writer, "setting", setting);
    return api_problem_end(&writer, problem);
}

api_reply api_refuse_memory(void) {
    return api_refuse(API_OVERLOADED, "The server ran out of memory. Try again, or ask for less.");
}

api_reply api_refuse_cancelled(void) {
    return api_refuse(API_TIMEOUT, "The request was cancelled before its answer was ready.");
}

api_reply api_refuse_answer_size(uint64_t bytes, uint64_t limit) {
    return api_refuse_limit(API_TOO_LARGE, "Bytes in the answer, at least", bytes, limit,
                            "max-answer-bytes");
}
