#include "server/routes.h"
#include "server/page/page.h"
#include <string.h>

const struct route routes[ROUTE_COUNT] = {
    {"/v1/solve", "POST", api_solve, BUILTIN_NONE, 0},
    {"/v1/batch", "POST", api_solve, BUILTIN_NONE, ROUTE_BATCH | ROUTE_LARGE},
    {"/v1/route", "POST", api_route, BUILTIN_NONE, 0},
    {"/v1/distances", "POST", api_distances, BUILTIN_NONE, 0},
    {"/v1/assign", "POST", api_assign, BUILTIN_NONE, 0},
    {"/v1/estimate", "POST", api_estimate, BUILTIN_NONE, 0},
    {"/v1/sheet", "POST", api_sheet, BUILTIN_NONE, 0},
    {"/v1/graph", "GET", api_graph, BUILTIN_NONE, 0},
    {"/v1/graph/nodes", "GET", api_graph_nodes, BUILTIN_NONE, 0},
    {"/v1/graph/map", "GET", api_graph_map, BUILTIN_NONE, 0},
    {"/healthz", "GET", NULL, BUILTIN_HEALTH, ROUTE_OPEN | ROUTE_WATCHING},
    {"/readyz", "GET", NULL, BUILTIN_READINESS, ROUTE_OPEN | ROUTE_WATCHING},
    {"/metrics", "GET", NULL, BUILTIN_METRICS, ROUTE_WATCHING},
    {"/openapi.json", "GET", NULL, BUILTIN_OPENAPI, 0},
    {"/", "GET", NULL, BUILTIN_PAGE, ROUTE_OPEN},
    {"other", NULL, NULL, BUILTIN_NONE, 0},
};
const struct route *const route_unknown = &routes[ROUTE_COUNT - 1];

const struct route *route_find(const char *path) {
    for (const struct route *route = routes; route != route_unknown; route++)
        if (route->builtin == BUILTIN_PAGE ? page_find(path) != NULL
                                           : strcmp(path, route->path) == 0)
            return route;
    return route_unknown;
}

bool route_takes(const struct route *route, const char *method) {
    return strcmp(route->method, strcmp(method, "HEAD") == 0 ? "GET" : method) == 0;
}
