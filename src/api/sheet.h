/* A sheet of amounts as a request's entries, for the command line and for POST /v1/sheet. */
#ifndef API_SHEET_H
#define API_SHEET_H

#include "api/task.h"
#include "transship_sheet.h"

typedef struct api_sheet_source {
    const char *name; /* for messages */
    bool is_path;     /* read the file `name`, and not the call's body */
    ts_sheet_side side;
    const char *columns; /* as in ts_sheet_options; may be NULL */
    uint64_t max_bytes;  /* likewise */
} api_sheet_source;

/* Answers with `supply` and `demand`, as arrays of entries that /v1/solve takes; `lines`, with the
 * line of each entry under the same two names; and any `warnings`. If the call has an index, an id
 * that its graph lacks is refused with its line. It needs no workspace. */
api_reply api_sheet_entries(const api_call *call, const api_sheet_source *source);
/* The same within a task. */
void api_answer_sheet(api_task *task, const api_sheet_source *source);

#endif
