/* Files that people give by mistake: formats that no reader takes, and how to convert them. */
#ifndef TS_GRAPH_FOREIGN_H
#define TS_GRAPH_FOREIGN_H

#include "graph/input.h"

/* Each refuses an open and unread input that begins as such a format does. The signs of a text
 * format are less sure, so the second is for files whose format the user has not named. */
ts_code ts_refuse_foreign_binary(const ts_input *input);
ts_code ts_refuse_foreign_text(const ts_input *input);

#endif
