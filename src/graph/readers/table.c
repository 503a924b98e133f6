#include "graph/readers/table.h"

#include "graph/tuning.h"
#include <stdlib.h>

static const char delimiters[] = ",;\t| ";

static ts_code keep(ts_table *table, ts_text text) {
    bool kept = ts_list_append(&table->text, text.bytes, text.length, 1);
    return kept ? TS_OK : TS_NO_MEMORY(table->input);
}

/* Takes off `rest` what precedes `mark`, and says whether the mark was there. */
static bool take_until(ts_text *rest, char mark, ts_text *part) {
    const char *found = memchr(rest->bytes, mark, rest->length);
    *part = (ts_text){rest->bytes, found ? (size_t)(found - rest->bytes) : rest->length};
    *rest = ts_text_after(*rest, part->length + (found != NULL));
    return found != NULL;
}

static ts_code unclosed_quote(ts_input *input, uint64_t line) {
    TS_TRY(input->code);
    input->line = line;
    return TS_BAD_FILE(input, "a quote opens here and never closes");
}

/* `rest` begins after the opening quote, and ends up after the closing one. */
static ts_code take_quoted(ts_table *table, ts_text *rest, bool may_continue) {
    ts_input *input = table->input;
    for (uint64_t first_line = input->line;;) {
        ts_text part;
        bool quote = take_until(rest, '"', &part);
        TS_TRY(keep(table, part));
        if (quote && !ts_text_starts(*rest, "\""))
            return TS_OK;
        if (quote) {
            *rest = ts_text_after(*rest, 1);
        } else if (!may_continue || table->text.count > TS_LONGEST_LINE ||
                   !ts_input_line(input, rest)) {
            return unclosed_quote(input, first_line);
        }
        TS_TRY(keep(table, ts_text_of(quote ? "\"" : "\n")));
    }
}

static ts_code take_field(ts_table *table, ts_text *rest, bool may_continue, bool *more) {
    while (rest->length && rest->bytes[0] == ' ')
        *rest = ts_text_after(*rest, 1);
    bool quoted = rest->length && rest->bytes[0] == '"';
    if (quoted) {
        *rest = ts_text_after(*rest, 1);
        TS_TRY(take_quoted(table, rest, may_continue));
    }
    ts_text part;
    *more = take_until(rest, table->delimiter, &part);
    part = ts_trim(part);
    if (quoted && part.length)
        return TS_BAD_FILE(table->input,
                           "\"%s\" follows a closing quote; double a quote inside quotes",
                           ts_show(part).text);
    return keep(table, part);
}

/* One pass for the usual row. False if it has a quote, or if there is no room for it yet. */
static bool split_plain(ts_table *table, ts_text line) {
    if (line.length >= table->text.capacity || table->delimiter == ' ')
        return false;
    char *text = table->text.items, delimiter = table->delimiter;
    size_t *ends = table->ends.items, count = 0, length = 0;
    for (size_t at = 0; at <= line.length; at++) {
        size_t first = length;
        for (char c; at < line.length && (c = line.bytes[at]) != delimiter; at++)
            text[length++] = c;
        if (length > first &&
            !(ts_is_visible_ascii(text[first]) && ts_is_visible_ascii(text[length - 1]))) {
            ts_text field = ts_trim((ts_text){text + first, length - first});
            memmove(text + first, field.bytes, field.length);
            length = first + field.length;
        }
        if (count == table->ends.capacity || count == TS_MOST_COLUMNS ||
            (length > first && text[first] == '"'))
            return false;
        ends[count++] = length;
    }
    table->text.count = length;
    table->ends.count = count;
    return true;
}

/* Makes the row that begins with `line` current. */
static ts_code split(ts_table *table, ts_text line, bool may_continue) {
    if (split_plain(table, line))
        return TS_OK;
    table->text.count = table->ends.count = 0;
    for (bool more = true; more;) {
        if (table->ends.count == TS_MOST_COLUMNS)
            return TS_BAD_FILE(table->input, "the row has more than %d fields", TS_MOST_COLUMNS);
        TS_TRY(take_field(table, &line, may_continue, &more));
        if (!TS_PUSH(&table->ends, table->text.count))
            return TS_NO_MEMORY(table->input);
    }
    return TS_OK;
}

ts_text ts_table_field(const ts_table *table, size_t column) {
    if (column >= table->ends.count)
        return ts_text_of("");
    const size_t *ends = table->ends.items;
    return ts_text_after((ts_text){table->text.items, ends[column]}, column ? ends[column - 1] : 0);
}

/* The column of the current row whose name suits `role` best, and one that suits it as well. */
static ts_code find_column(const ts_table *table, ts_role role, uint32_t *best, uint32_t *rival) {
    *best = *rival = TS_NONE;
    unsigned best_fit = 0;
    for (uint32_t column = 0; column < table->ends.count; column++) {
        ts_input decoder = {0}; /* a title says nothing about the ids */
        ts_text name = ts_table_field(table, column);
        if (!name.length)
            continue;
        ts_code code = ts_input_decode(&decoder, &name);
        unsigned fit = ts_columns_fit(&table->columns, role, ts_trim(name));
        ts_input_close(&decoder);
        if (code != TS_OK)
            return TS_NO_MEMORY(table->input);
        if (fit && fit >= best_fit) {
            *rival = fit == best_fit ? *best : TS_NONE;
            *best = column;
            best_fit = fit;
        }
    }
    return TS_OK;
}

/* Gives each role its column as if the current row were the header. */
static ts_code match_row(ts_table *table, const ts_table_kind *kind, uint32_t rivals[TS_ROLES],
                         bool *matched) {
    table->headless = true;
    for (ts_role role = kind->first; role <= kind->last; role++) {
        uint32_t *column = &table->column[role];
        /* A position comes first, since a row of data may hold the same number. */
        *column = ts_columns_position(&table->columns, role);
        rivals[role] = TS_NONE;
        if (*column < table->ends.count)
            continue;
        TS_TRY(find_column(table, role, column, &rivals[role]));
        bool required = role < kind->first + kind->required;
        if (*column != TS_NONE && (required || table->columns.chosen[role].length))
            table->headless = false;
    }
    if (kind->complete)
        kind->complete(table, rivals);
    *matched = true;
    for (ts_role role = kind->first; role < kind->first + kind->required; role++)
        *matched = *matched && table->column[role] != TS_NONE;
    return TS_OK;
}

static ts_code try_header(ts_table *table, const ts_table_kind *kind, ts_text line,
                          uint32_t rivals[TS_ROLES], bool *matched) {
    *matched = false;
    for (const char *delimiter = delimiters; *delimiter && !*matched; delimiter++) {
        table->delimiter = *delimiter;
        ts_code code = split(table, line, false);
        /* Words with spaces between them are a header only if they are no sentence. */
        bool sentence = *delimiter == ' ' && (line.bytes[0] == '#' || table->skipped);
        if (code == TS_ERR_FORMAT || sentence)
            continue;
        TS_TRY(code);
        TS_TRY(match_row(table, kind, rivals, matched));
        if (*delimiter == ' ' && table->column[kind->first + 1] == table->column[kind->first] + 2)
            *matched = false; /* "from Hamburg to Milan" */
    }
    return TS_OK;
}

/* The delimiter is not known yet, so a quote opens a field after any of them but the space. */
static bool ends_in_quotes(ts_text line, bool inside) {
    bool may_open = true;
    for (size_t i = 0; i < line.length; i++) {
        char c = line.bytes[i];
        if (c == '"' && (inside || may_open)) {
            inside = !inside;
            may_open = true;
        } else if (c != ' ') {
            may_open = strchr(delimiters, c) != NULL;
        }
    }
    return inside;
}

/* A spreadsheet's heading may have line breaks inside its quotes. */
static ts_code join_heading(ts_table *table, ts_text *line) {
    ts_list *joined = &table->heading;
    joined->count = 0;
    uint64_t first_line = table->input->line;
    for (bool inside = false;;) {
        if (!ts_list_append(joined, line->bytes, line->length, 1) ||
            !ts_list_append(joined, "\n", 1, 1))
            return TS_NO_MEMORY(table->input);
        inside = ends_in_quotes(*line, inside);
        if (!inside)
            break;
        if (joined->count > TS_LONGEST_LINE || !ts_input_line(table->input, line))
            return unclosed_quote(table->input, first_line);
    }
    *line = (ts_text){joined->items, joined->count - 1};
    return TS_OK;
}

/* With columns chosen by position, the first row is a header if it lacks a number that is due, or,
 * if none is due, has the usual names. */
static bool looks_like_header(const ts_table *table, const ts_table_kind *kind) {
    const ts_columns usual = {0};
    ts_role numeric = kind->first == TS_SOURCE ? TS_COST : TS_LON;
    if (table->column[numeric] == TS_NONE)
        return ts_columns_fit(&usual, TS_SOURCE, ts_table_value(table, TS_SOURCE)) &&
               ts_columns_fit(&usual, TS_TARGET, ts_table_value(table, TS_TARGET));
    ts_text sample = ts_table_value(table, numeric);
    for (size_t i = 0; i < sample.length; i++)
        if (ts_is_digit(sample.bytes[i]))
            return false;
    return sample.length > 0;
}

static void settle_first_row(ts_table *table, const ts_table_kind *kind) {
    table->header_guessed = table->headless && looks_like_header(table, kind);
    table->row_pending = table->headless = table->headless && !table->header_guessed;
    for (ts_role role = kind->first; table->headless && role <= kind->last; role++) {
        uint32_t position = ts_columns_position(&table->columns, role);
        table->column[role] = position < table->width ? position : TS_NONE;
    }
}

static ts_code check_header(const ts_table *table, const ts_table_kind *kind,
                            const uint32_t rivals[TS_ROLES]) {
    for (ts_role role = kind->first; role <= kind->last; role++) {
        const char *key = ts_role_key(role);
        ts_shown name = ts_show(ts_table_value(table, role));
        if (rivals[role] != TS_NONE && !table->headless)
            return TS_BAD_FILE(table->input,
                               "both \"%s\" and \"%s\" could be the %s; choose with --columns "
                               "%s=NAME or %s=POSITION",
                               ts_show(ts_table_field(table, rivals[role])).text, name.text, key,
                               key, key);
        if (table->columns.chosen[role].length && table->column[role] == TS_NONE)
            return TS_BAD_FILE(table->input, "there is no column \"%s\" for the %s",
                               ts_show(table->columns.chosen[role]).text, key);
        for (ts_role other = kind->first; other < role; other++)
            if (table->column[role] != TS_NONE && table->column[role] == table->column[other] &&
                other != TS_COST && (other != TS_CAPACITY || role != TS_REVERSE_CAPACITY))
                return TS_BAD_FILE(table->input,
                                   "the column \"%s\" cannot be both the %s and the %s", name.text,
                                   ts_role_key(other), key);
    }
    return TS_OK;
}

ts_code ts_table_open(ts_table *table, ts_input *input, const ts_table_kind *kind,
                      const char *columns) {
    *table = (ts_table){.input = input};
    TS_TRY(ts_columns_parse(columns, &table->columns, input));
    uint64_t first_line = 0;
    ts_shown first_text = {""};
    for (ts_text line; table->skipped < TS_MOST_TITLE_LINES && ts_input_line(input, &line);) {
        if (!ts_trim(line).length)
            continue;
        uint32_t rivals[TS_ROLES];
        bool matched;
        uint64_t start = input->line;
        TS_TRY(join_heading(table, &line));
        TS_TRY(try_header(table, kind, line, rivals, &matched));
        if (matched) {
            table->width = table->ends.count;
            settle_first_row(table, kind);
            return check_header(table, kind, rivals);
        }
        if (!table->skipped++) {
            first_line = start;
            first_text = ts_show(line);
        }
    }
    TS_TRY(input->code);
    input->line = first_line;
    return TS_BAD_FILE(input, "found no header in \"%s\" or below it; expected %s", first_text.text,
                       kind->expected);
}

ts_table ts_table_of_rows(ts_input *input, char delimiter) {
    return (ts_table){.input = input,
                      .delimiter = delimiter,
                      .width = TS_MOST_COLUMNS,
                      .text.budget = input->buffer.budget,
                      .ends.budget = input->buffer.budget};
}

void ts_table_close(ts_table *table) {
    ts_list_free(&table->heading);
    ts_list_free(&table->text);
    ts_list_free(&table->ends);
}

/* Text beyond the header's last column means that the fields have shifted. */
static ts_code check_width(const ts_table *table) {
    const size_t *ends = table->ends.items;
    if (table->ends.count <= table->width || ends[table->width - 1] == table->text.count)
        return TS_OK;
    return TS_BAD_FILE(table->input,
                       "the row has %zu fields but the header has %zu; put quotes around a value "
                       "that contains the delimiter",
                       table->ends.count, table->width);
}

bool ts_table_next(ts_table *table) {
    if (table->row_pending) {
        table->row_pending = false;
        return true;
    }
    ts_input *input = table->input;
    for (ts_text line; ts_input_line(input, &line);) {
        bool comment =
            line.length && line.bytes[0] == '#' &&
            (table->delimiter == ' ' || !memchr(line.bytes, table->delimiter, line.length));
        if (comment || (input->code = split(table, line, true)) != TS_OK || !table->text.count)
            continue;
        input->code = check_width(table);
        return input->code == TS_OK;
    }
    return false;
}

ts_code ts_table_number(ts_table *table, ts_role role, double *value) {
    return ts_marks_read(&table->marks, table->input, ts_table_value(table, role),
                         ts_role_key(role), value);
}

ts_code ts_table_confirm_numbers(ts_table *table) {
    return ts_marks_confirm(&table->marks, table->input, table->delimiter == ';' ? ',' : '.');
}
