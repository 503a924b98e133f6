#include "server/routes.h"
#include "server/page/page.h"
#include "server/request.h"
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
    if (request->server->dispatch.wedged)
        return refuse_overdue();
    return constant_json(request, "{\"status\":\"ok\"}\n");
}

static api_reply readiness(struct request *request) {
    struct server *server = request->server;
    if (server->stage != STAGE_SERVING || !server->snapshot)
        return request_refuse_not_ready(request);
    if (server->dispatch.overdue)
        return refuse_overdue();
    return constant_json(request, "{\"status\":\"ready\"}\n");
}

static api_reply scrape(struct request *request) {
    return metrics_write(request->server);
}

static api_reply openapi(struct request *request) {
    return constant(request, "application/json", api_openapi());
}

static api_reply page(struct request *request) {
    const page_asset *asset = page_find(request->path);
    return constant(request, asset->content_type, (ts_text){asset->bytes, asset->length});
}

const struct route routes[ROUTE_COUNT] = {
    {"/v1/solve", "POST", api_solve, NULL, 0},
    {"/v1/batch", "POST", api_solve, NULL, ROUTE_BATCH | ROUTE_LARGE},
    {"/v1/route", "POST", api_route, NULL, 0},
    {"/v1/distances", "POST", api_distances, NULL, 0},
    {"/v1/assign", "POST", api_assign, NULL, 0},
    {"/v1/estimate", "POST", api_estimate, NULL, 0},
    {"/v1/graph", "GET", api_graph, NULL, 0},
    {"/v1/graph/nodes", "GET", api_graph_nodes, NULL, 0},
    {"/v1/graph/map", "GET", api_graph_map, NULL, 0},
    {"/healthz", "GET", NULL, health, ROUTE_OPEN | ROUTE_WATCHING},
    {"/readyz", "GET", NULL, readiness, ROUTE_OPEN | ROUTE_WATCHING},
    {"/metrics", "GET", NULL, scrape, ROUTE_WATCHING},
    {"/openapi.json", "GET", NULL, openapi, 0},
    {"/", "GET", NULL, page, ROUTE_OPEN},
    {"other", NULL, NULL, NULL, 0},
};
const struct route *const route_unknown = &routes[ROUTE_COUNT - 1];

const struct route *route_find(const char *path) {
    for (const struct route *route = routes; route != route_unknown; route++)
        if (route->on_loop == page ? page_find(path) != NULL : strcmp(path, route->path) == 0)
            return route;
    return route_unknown;
}

bool route_takes(const struct route *route, const char *method) {
    return strcmp(route->method, strcmp(method, "HEAD") == 0 ? "GET" : method) == 0;
}
