/* Numbers as spreadsheets write them: with a decimal point or comma, and perhaps grouped digits.
 * "1.234" can mean two things, so the whole file is the judge. */
#ifndef TS_GRAPH_READERS_NUMBER_MARKS_H
#define TS_GRAPH_READERS_NUMBER_MARKS_H

#include "graph/input.h"

/* What a file has shown of each mark, the point and then the comma. Starts zeroed. */
typedef struct ts_number_marks {
    struct ts_mark_use {
        bool decimal, grouping; /* seen as such beyond doubt */
        uint64_t doubtful_line; /* the first number that was read as a decimal but may not be */
        ts_shown doubtful;
    } uses[2];
    char usual_mark; /* for decimals, if the reader knows it from the start */
} ts_number_marks;

/* False if `word` is no finite number. */
bool ts_marks_parse(ts_number_marks *marks, uint64_t line, ts_text word, double *value);
/* The same, but quick, and false for all but short numbers with at most a point that is beyond
 * doubt. */
bool ts_marks_parse_plain(ts_number_marks *marks, ts_text word, double *value);
/* Fails with a message that calls the number `what`. */
ts_code ts_marks_read(ts_number_marks *marks, const ts_input *input, ts_text word, const char *what,
                      double *value);
/* At the end of the file: refuses a number that is still in doubt. */
ts_code ts_marks_confirm(const ts_number_marks *marks, ts_input *input, char usual_mark);

#endif
