/* What the commands tell a person, on standard error. */
#ifndef CLI_REPORT_H
#define CLI_REPORT_H

#include "api/api.h"

void report_line(const char *format, ...) __attribute__((format(printf, 1, 2)));
void report_warning(const char *message);
/* Those of an answer's `warnings` that the graph did not have, and so has not reported. */
void report_warnings(const struct json_t *warnings, const ts_graph *graph);
/* A plan in a few lines, from a reply's summary. `path` is where it was saved, or NULL. */
void report_plan(const struct json_t *summary, const char *path);

#endif
