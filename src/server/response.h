/* Sending a request's reply, and keeping the record of it. */
#ifndef SERVER_RESPONSE_H
#define SERVER_RESPONSE_H

#include "server/request.h"

/* From inside receive_step. The reply's body stays the request's, and is not copied. */
enum MHD_Result response_send(struct request *request);
/* Logs and counts a request that has ended, answered or not. */
void response_record(const struct request *request, enum MHD_RequestTerminationCode ending);

#endif
