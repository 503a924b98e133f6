/* Which columns of a sheet say where a row's amount is, and what the user calls the row. */
#ifndef TS_GRAPH_READERS_SHEET_PLACES_H
#define TS_GRAPH_READERS_SHEET_PLACES_H

#include "graph/readers/sheet/survey.h"

ts_code ts_sheet_choose_places(ts_sheet_survey *survey);
/* Once every other role has its column. */
void ts_sheet_choose_label(ts_sheet_survey *survey);

#endif
