/* What each column of a sheet is called and what it holds, and the contest for a role. */
#ifndef TS_GRAPH_READERS_SHEET_SURVEY_H
#define TS_GRAPH_READERS_SHEET_SURVEY_H

#include "graph/readers/sheet/reading.h"

typedef struct ts_sheet_column {
    ts_sheet_meaning meaning; /* of its name */
    size_t filled, numbers, nodes;
    size_t types[TS_ROW_TYPES];
    ts_text first;
    bool varies;
    bool taken;
} ts_sheet_column;

typedef struct ts_sheet_survey {
    ts_sheet_reading *reading;
    uint32_t count;
    ts_sheet_column columns[TS_SHEET_MOST_COLUMNS];
} ts_sheet_survey;

ts_code ts_sheet_survey_columns(ts_sheet_survey *survey, ts_sheet_reading *reading);

/* An empty column counts as one of numbers. */
static inline bool ts_holds_numbers(const ts_sheet_column *column) {
    return 2 * column->numbers >= column->filled;
}

void ts_sheet_give_role(ts_sheet_survey *survey, ts_sheet_role role, uint32_t column);

/* How well a column suits a role: 0 for not at all, and more is better. */
typedef uint64_t ts_sheet_judge(const ts_sheet_column *column, ts_sheet_role role);

typedef struct ts_sheet_contest {
    uint32_t best, second; /* TS_NONE if there is none */
    bool tied;
} ts_sheet_contest;

/* Among the columns that are not taken. Of equals, the leftmost comes first. */
ts_sheet_contest ts_sheet_hold_contest(const ts_sheet_survey *survey, ts_sheet_role role,
                                       ts_sheet_judge *judge);
/* Gives the role to the best, unless the user has settled it. Refuses a tie, and warns if there is
 * a second. */
ts_code ts_sheet_award(ts_sheet_survey *survey, ts_sheet_role role, ts_sheet_contest contest);

#endif
