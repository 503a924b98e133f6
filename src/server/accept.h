/* Choosing the form of an answer by the request's Accept header. */
#ifndef SERVER_ACCEPT_H
#define SERVER_ACCEPT_H

#include "api/api.h"

/* CSV only where `header`, which may be NULL, names text/csv and likes it better than JSON, or as
 * well and names it first. */
api_form accept_form(const char *header);

#endif
