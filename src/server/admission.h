/* What a request's headers say, and whether they give a reason to refuse it. */
#ifndef SERVER_ADMISSION_H
#define SERVER_ADMISSION_H

#include "server/request.h"

/* Reads the headers into the request, and sets its reply if it is refused. True if that refusal
 * should be sent before the body has come. */
bool admission_refuses_early(struct request *request);

#endif
