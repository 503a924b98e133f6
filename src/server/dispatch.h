/* Hands requests to the pool, looks after them there, and resumes their connections. */
#ifndef SERVER_DISPATCH_H
#define SERVER_DISPATCH_H

#include "server/request.h"

ts_code dispatch_start(struct server *server, ts_error *error);
/* Suspends the connection. False, with the request's refusal set, if there is no room. */
bool dispatch_request(struct request *request);
void dispatch_cancel_all(struct server *server);

#endif
