#include "server/builtin.h"
#include "server/exposition.h"
#include "server/page/page.h"
#include <string.h>

static api_reply constant(struct request *request, const char *content_type, ts_text text) {
    request->reply_is_constant = true;
    return (api_reply){.status = MHD_HTTP_OK,
                       .content_type = content_type,
                       .body = (char *)text.bytes,
                       .length = text.length};
}

static api_reply constant_json(struct request *request, const char *json) {
    return constant(request, "application/json", (ts_text){json, strlen(json)});
}

static api_reply refuse_overdue(void) {
    return api_refuse(API_NOT_READY,
                      "A worker is far past its deadline: see worker_overdue in the log.");
}

static api_reply health(struct request *request) {
    if (request->server->dispatch.hung)
        return refuse_overdue();
    return constant_json(request, "{\"status\":\"ok\"}\n");
}

static api_reply readiness(struct request *request) {
    struct server *server = request->server;
    if (server->stage != STAGE_SERVING || !server->snapshot)
        return request_refuse_not_ready(request);
    if (server->dispatch.overdue)
        return refuse_overdue();
    if (!memory_can_serve(&server->memory))
        return api_refuse(API_NOT_READY, "The index leaves requests no memory. Raise the "
                                         "container's limit, or --max-memory-bytes.");
    return constant_json(request, "{\"status\":\"ready\"}\n");
}

static api_reply scrape(struct request *request) {
    return exposition_write(request->server);
}

static api_reply openapi(struct request *request) {
    return constant(request, "application/json", api_openapi());
}

static api_reply page(struct request *request) {
    const page_asset *asset = page_find(request->path);
    return constant(request, asset->content_type, (ts_text){asset->bytes, asset->length});
}

api_reply builtin_answer(struct request *request) {
    typedef api_reply answerer(struct request *);
    static answerer *const answers[] = {
        [BUILTIN_HEALTH] = health,   [BUILTIN_READINESS] = readiness, [BUILTIN_METRICS] = scrape,
        [BUILTIN_OPENAPI] = openapi, [BUILTIN_PAGE] = page,
    };
    return answers[request->route->builtin](request);
}
