/* The table of routes. */
#ifndef SERVER_ROUTES_H
#define SERVER_ROUTES_H

#include "api/api.h"

/* The answers that the loop thread gives by itself. */
enum builtin {
    BUILTIN_NONE,
    BUILTIN_HEALTH,
    BUILTIN_READINESS,
    BUILTIN_METRICS,
    BUILTIN_OPENAPI,
    BUILTIN_PAGE,
};

struct route {
    const char *path;
    const char *method;   /* GET brings HEAD */
    api_handler *handler; /* either this, on a worker */
    enum builtin builtin; /* or this */
    enum {
        ROUTE_OPEN = 1,     /* needs no token */
        ROUTE_WATCHING = 2, /* a probe or a scrape: logged at debug, served past max-connections */
        ROUTE_LARGE = 4,    /* whatever the size of its body */
        ROUTE_BATCH = 8,
    } traits;
};

enum {
    ROUTE_COUNT = 16,
};
extern const struct route routes[ROUTE_COUNT];
/* Stands for every other path, and has no method. */
extern const struct route *const route_unknown;

/* The page's files all belong to "/". */
const struct route *route_find(const char *path);
bool route_takes(const struct route *route, const char *method);

#endif
