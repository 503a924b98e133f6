/* The probes, the metrics, the OpenAPI document and the page. They must be quick. */
#ifndef SERVER_BUILTIN_H
#define SERVER_BUILTIN_H

#include "server/request.h"

/* For a route without a handler. */
api_reply builtin_answer(struct request *request);

#endif
