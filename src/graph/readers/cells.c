#include "graph/readers/cells.h"

#include "graph/readers/quantity.h"
#include "graph/readers/table.h"
#include "graph/tuning.h"

struct row {
    size_t first_cell, count;
    uint64_t line;
};

bool ts_looks_numeric(ts_text cell) {
    if (cell.length > TS_LONGEST_COLUMN_NAME)
        return false;
    for (size_t i = 0; i < cell.length; i++)
        if (ts_is_digit(cell.bytes[i]))
            return ts_is_quantity(cell);
    return false;
}

/* ---- The delimiter ---- */

/* Counts the rows of `sample` that `delimiter` splits, and twice those that then show a number. */
static ts_code weigh(const ts_input *input, ts_text sample, char delimiter, size_t *weight) {
    ts_input copy = ts_input_named("", NULL);
    copy.content = sample;
    copy.code = ts_input_start(&copy, input->buffer.budget);
    ts_table table = ts_table_of_rows(&copy, delimiter);
    *weight = 0;
    while (ts_table_next(&table)) {
        if (table.ends.count < 2)
            continue;
        bool number = false;
        for (size_t column = 0; column < table.ends.count && !number; column++)
            number = ts_looks_numeric(ts_table_field(&table, column));
        *weight += 1U + number;
    }
    ts_table_close(&table);
    ts_input_close(&copy);
    return copy.code == TS_ERR_MEMORY ? TS_NO_MEMORY(input) : TS_OK;
}

/* The later ones also occur within names and numbers, so an earlier one wins with half the weight.
 */
static ts_code find_delimiter(const ts_input *input, char *found) {
    static const char delimiters[] = {'\t', ';', '|', ',', ' '};
    size_t weights[sizeof delimiters], most = 0, chosen = 0;
    for (size_t i = 0; i < sizeof delimiters; i++) {
        TS_TRY(weigh(input, ts_input_peek(input), delimiters[i], &weights[i]));
        /* Spaces split every sentence and most names, so only all else failing speaks for them. */
        if (weights[i] > most && (delimiters[i] != ' ' || 4 * most < weights[i]))
            most = weights[i];
    }
    while (2 * weights[chosen] < most)
        chosen++;
    *found = delimiters[chosen];
    return TS_OK;
}

/* ---- Reading ---- */

static ts_code keep_row(ts_cells *cells, const ts_table *table) {
    ts_input *input = table->input;
    struct row row = {cells->ends.count, table->ends.count, input->line};
    while (row.count && !ts_table_field(table, row.count - 1).length)
        row.count--;
    for (size_t column = 0; column < row.count; column++) {
        ts_text cell = ts_table_field(table, column);
        TS_TRY(ts_input_decode(input, &cell));
        if (!ts_list_append(&cells->text, cell.bytes, cell.length, 1) ||
            !TS_PUSH(&cells->ends, cells->text.count))
            return TS_NO_MEMORY(input);
    }
    cells->width = row.count > cells->width ? row.count : cells->width;
    cells->height++;
    return TS_PUSH(&cells->rows, row) ? TS_OK : TS_NO_MEMORY(input);
}

ts_code ts_cells_read(ts_cells *cells, ts_input *input) {
    const ts_budget *budget = input->buffer.budget;
    *cells = (ts_cells){.text.budget = budget, .ends.budget = budget, .rows.budget = budget};
    TS_TRY(find_delimiter(input, &cells->delimiter));
    ts_table table = ts_table_of_rows(input, cells->delimiter);
    while (ts_table_next(&table))
        input->code = keep_row(cells, &table);
    ts_table_close(&table);
    return input->code;
}

void ts_cells_free(ts_cells *cells) {
    ts_list_free(&cells->text);
    ts_list_free(&cells->ends);
    ts_list_free(&cells->rows);
}

void ts_cells_turn(ts_cells *cells, size_t top) {
    struct row *rows = cells->rows.items;
    cells->rows.count -= top;
    memmove(rows, rows + top, cells->rows.count * sizeof *rows);
    cells->height = cells->width;
    cells->width = cells->rows.count;
    cells->turned = true;
}

/* ---- Looking ---- */

static const struct row *row_in_file(const ts_cells *cells, size_t row, size_t column) {
    size_t index = cells->turned ? column : row;
    return index < cells->rows.count ? (const struct row *)cells->rows.items + index : NULL;
}

size_t ts_cells_in_row(const ts_cells *cells, size_t row) {
    return cells->turned ? cells->width : row_in_file(cells, row, 0)->count;
}

ts_text ts_cell_at(const ts_cells *cells, size_t row, size_t column) {
    const struct row *in_file = row_in_file(cells, row, column);
    size_t along = cells->turned ? row : column;
    if (!in_file || along >= in_file->count)
        return ts_text_of("");
    const size_t *ends = cells->ends.items;
    size_t cell = in_file->first_cell + along;
    return ts_text_after((ts_text){cells->text.items, ends[cell]}, cell ? ends[cell - 1] : 0);
}

uint64_t ts_cells_line(const ts_cells *cells, size_t row, size_t column) {
    const struct row *in_file = row_in_file(cells, row, column);
    return in_file ? in_file->line : 0;
}
