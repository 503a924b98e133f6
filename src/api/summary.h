/* What a table has no place for, and what a terminal shows: see api_reply. */
#ifndef API_SUMMARY_H
#define API_SUMMARY_H

#include "api/json/output.h"

/* Makes it of `members` and `warnings`, which may be NULL. To fit in `most_bytes`, warnings lose
 * their details, the last ones first. For lack of memory the reply loses its body. */
void api_add_summary(api_reply *reply, json_t *members, json_t *warnings, size_t most_bytes,
                     const api_heap *heap);

#endif
