/* Problem documents (RFC 9457) beyond the plain ones of api.h. */
#ifndef API_PROBLEM_H
#define API_PROBLEM_H

#include "api/writer.h"

/* Opens a document, to which the caller adds the offending things as members. */
api_writer api_problem_begin(api_problem problem, const char *detail);
api_reply api_problem_end(api_writer *writer, api_problem problem);

api_reply api_refuse_cancelled(void);

#endif
