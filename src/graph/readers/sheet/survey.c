#include "graph/readers/sheet/survey.h"

#include "graph/readers/quantity.h"

static void count_cell(const ts_sheet_reading *reading, ts_sheet_column *column, ts_text cell) {
    bool numeric = ts_looks_numeric(cell), node = ts_sheet_is_node(reading, cell);
    if (!numeric && !node && (ts_is_no_quantity(cell) || ts_says_total(cell)))
        return;
    /* Names of places are not worth comparing with the words for types, once most have failed. */
    bool may_be_type =
        !numeric && column->types[TS_ROW_UNKNOWN] <= column->filled / 2 + TS_SHEET_TYPE_PATIENCE;
    column->filled++;
    column->numbers += numeric;
    column->nodes += node;
    column->varies |= column->first.length && !ts_text_equal(cell, column->first);
    column->first = column->first.length ? column->first : cell;
    column->types[may_be_type ? ts_row_type_of(cell) : TS_ROW_UNKNOWN]++;
}

ts_code ts_sheet_survey_columns(ts_sheet_survey *survey, ts_sheet_reading *reading) {
    const ts_cells *cells = reading->cells;
    survey->reading = reading;
    survey->count = (uint32_t)cells->width;
    for (uint32_t c = 0; c < survey->count; c++) {
        ts_text name =
            reading->has_header ? ts_cell_at(cells, reading->first_row - 1, c) : ts_text_of("");
        survey->columns[c] =
            (ts_sheet_column){.meaning = ts_sheet_meaning_of(name),
                              .taken = c >= reading->hidden_from && c < reading->hidden_to};
    }
    for (size_t row = reading->first_row; row < cells->height; row++) {
        TS_TRY(ts_sheet_poll(reading, row));
        for (size_t c = 0, width = ts_cells_in_row(cells, row); c < width; c++) {
            ts_text cell = ts_cell_at(cells, row, c);
            if (cell.length)
                count_cell(reading, &survey->columns[c], cell);
        }
    }
    return TS_OK;
}

void ts_sheet_give_role(ts_sheet_survey *survey, ts_sheet_role role, uint32_t column) {
    survey->reading->column[role] = column;
    if (column != TS_NONE)
        survey->columns[column].taken = true;
}

ts_sheet_contest ts_sheet_hold_contest(const ts_sheet_survey *survey, ts_sheet_role role,
                                       ts_sheet_judge *judge) {
    ts_sheet_contest contest = {TS_NONE, TS_NONE, false};
    uint64_t best = 0, second = 0;
    for (uint32_t c = 0; c < survey->count; c++) {
        uint64_t score = survey->columns[c].taken ? 0 : judge(&survey->columns[c], role);
        if (score > best) {
            contest = (ts_sheet_contest){c, contest.best, false};
            second = best;
            best = score;
        } else if (score > second) {
            contest = (ts_sheet_contest){contest.best, c, score == best};
            second = score;
        }
    }
    return contest;
}

ts_code ts_sheet_award(ts_sheet_survey *survey, ts_sheet_role role, ts_sheet_contest contest) {
    ts_sheet_reading *reading = survey->reading;
    if (reading->chosen[role].bytes || contest.best == TS_NONE)
        return TS_OK;
    ts_sheet_give_role(survey, role, contest.best);
    if (contest.second == TS_NONE)
        return TS_OK;
    const char *key = ts_sheet_role_key(role);
    ts_shown best = ts_sheet_column_name(reading, contest.best);
    ts_shown second = ts_sheet_column_name(reading, contest.second);
    if (contest.tied)
        return TS_BAD_FILE(reading->input,
                           "the columns \"%s\" and \"%s\" could both be the %s; choose with "
                           "--sheet-columns %s=NAME or %s=POSITION",
                           best.text, second.text, key, key, key);
    ts_sheet_warn(reading, role == TS_SHEET_COST ? "cost_column_guessed" : "column_guessed",
                  "the column \"%s\" is taken as the %s, and not \"%s\"; settle it with "
                  "--sheet-columns %s=NAME",
                  best.text, key, second.text, key);
    return TS_OK;
}
