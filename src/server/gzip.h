/* Request bodies with Content-Encoding: gzip. */
#ifndef SERVER_GZIP_H
#define SERVER_GZIP_H

#include "server/memory.h"

/* Inflates the call's body to at most `most` bytes. Status 200 with the text and a NUL after it,
 * which `charge` counts; or a problem document; or nothing, if the call was cancelled or
 * `*refused` is set. */
api_reply gzip_inflate(const api_call *call, uint64_t most, struct memory *memory,
                       struct charge *charge, struct excess *refused);

#endif
