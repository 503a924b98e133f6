/* A table with a row for each edge. */
#include "graph/readers/readers.h"

#include "graph/readers/lane_header.h"
#include "graph/readers/lanes.h"
#include "graph/tuning.h"
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

static const ts_table_kind edge_table = {
    TS_SOURCE, TS_EDGE_ID, 2,
    "the columns source, target and cost. Name others with --columns source=A,target=B,cost=C, or "
    "without a header with --columns source=1,target=2,cost=3. For costs from rows to columns, "
    "give --format matrix",
    ts_complete_lane_header};

typedef struct csv {
    ts_builder *builder;
    ts_table table;
    ts_lanes lanes;
    ts_lane lane;
    /* pgRouting's cost and reverse_cost, where another column is the cost: their signs still count.
     */
    uint32_t signs[2];
    ts_way yes;      /* in the direction's column */
    bool of_streets; /* that column is called "oneway" */
    bool ways_said;  /* by some cell of it */
    ts_gaps unknown_ways;
    ts_shown last_way, unknown_way;
    ts_gaps totals, notes;
    double cost_sum;
} csv;

bool ts_has_lane_header(ts_text start) {
    ts_input input = {.content = start};
    ts_table table = {0};
    if (ts_input_start(&input, NULL) == TS_OK)
        ts_table_open(&table, &input, &edge_table, NULL);
    bool found = table.width > 0;
    ts_table_close(&table);
    ts_input_close(&input);
    return found;
}

bool ts_recognise_csv(ts_text start) {
    ts_text first = ts_peek_content(&start, "#%");
    if (!memchr(first.bytes, '{', first.length) &&
        (memchr(first.bytes, ',', first.length) || memchr(first.bytes, ';', first.length)))
        return true;
    /* Tabs and spaces also separate a bare list of edges, so look for a header near the top. */
    ts_text rest = {first.bytes, (size_t)(start.bytes - first.bytes) + start.length};
    if (ts_has_known_names(rest, TS_LINES_SEARCHED_FOR_HEADER, false))
        return true;
    /* The nodes of a first edge may be called u and v. */
    ts_text third = first;
    ts_next_part(&third, "\t");
    ts_next_part(&third, "\t");
    third = ts_next_part(&third, "\t");
    return third.length && third.bytes[0] != '{' && !ts_is_quantity(third) &&
           ts_has_lane_header(first);
}

/* The user's choice of a cost may leave reverse_cost in another unit. */
static void match_reverse_cost(csv *file) {
    ts_table *table = &file->table;
    uint32_t *column = table->column, own = TS_NONE, passed_over = TS_NONE;
    file->signs[0] = file->signs[1] = TS_NONE;
    file->lanes.signs_close = column[TS_REVERSE_COST] != TS_NONE;
    if (!file->lanes.signs_close || !table->columns.chosen[TS_COST].bytes ||
        table->columns.chosen[TS_REVERSE_COST].bytes || column[TS_COST] == column[TS_REVERSE_COST])
        return;
    for (uint32_t other = 0; other < table->width; other++) {
        ts_text name = ts_table_field(table, other);
        if (ts_column_among(name, "cost") && other != column[TS_COST])
            passed_over = other;
        if (column[TS_COST] != TS_NONE && ts_is_reverse_of(name, ts_table_value(table, TS_COST)))
            own = other;
    }
    if (passed_over == TS_NONE || own == column[TS_REVERSE_COST])
        return;
    file->signs[0] = passed_over;
    file->signs[1] = column[TS_REVERSE_COST];
    column[TS_REVERSE_COST] = own;
}

static ts_code name_columns(csv *file) {
    ts_table *table = &file->table;
    ts_reading *reading = &file->lanes.reading;
    reading->columns = &table->columns;
    reading->directions_known = file->lanes.signs_close;
    for (ts_role role = edge_table.first; role <= edge_table.last; role++)
        if (table->column[role] != TS_NONE && table->headless)
            snprintf(reading->names[role].text, sizeof(ts_shown), "%" PRIu32,
                     table->column[role] + 1);
        else
            reading->names[role] = ts_show_name(ts_table_value(table, role));
    for (uint32_t column = 0; column < table->width && !table->headless; column++) {
        ts_text name = ts_table_field(table, column);
        if (ts_lane_column_used(table, column) || column == file->signs[1] || !name.length)
            continue;
        ts_hint hint = ts_hint_of(name);
        if (table->column[TS_COST] == TS_NONE && !table->columns.chosen[TS_COST].bytes &&
            (hint < TS_HINT_CAPACITY || hint == TS_HINT_REVERSE))
            return TS_BAD_FILE(file->builder->input,
                               "no column is known to be the cost; name it, as in --columns "
                               "cost=%s, or give every edge the cost 1 with --columns cost=",
                               ts_show_name(name).text);
        TS_TRY(ts_spares_add(&file->lanes.spares, file->builder, name, column));
    }
    return TS_OK;
}

static void choose_ways(csv *file) {
    ts_table *table = &file->table;
    /* An option, or a cost for each way, says all that there is to say of directions. */
    if (file->builder->options->direction ||
        (file->lanes.signs_close && !table->columns.chosen[TS_DIRECTION].bytes))
        table->column[TS_DIRECTION] = TS_NONE;
    file->of_streets = ts_column_among(ts_table_value(table, TS_DIRECTION), "oneway");
    file->yes = ts_way_of_yes(ts_table_value(table, TS_DIRECTION));
    if (!file->yes && table->columns.chosen[TS_DIRECTION].bytes)
        file->yes = TS_WAY_FORWARD;
}

static ts_code inspect_header(csv *file) {
    ts_builder *builder = file->builder;
    const ts_table *table = &file->table;
    match_reverse_cost(file);
    if (table->column[TS_COST] == TS_NONE && table->column[TS_REVERSE_COST] != TS_NONE)
        return TS_BAD_FILE(builder->input, "there is a reverse_cost column but no cost column");
    TS_TRY(name_columns(file));
    choose_ways(file);
    if (table->skipped)
        TS_TRY(ts_builder_warn(builder, "the text above the header in line %" PRIu64 " is ignored",
                               builder->input->line));
    if (table->header_guessed)
        TS_TRY(ts_builder_warn(builder, "line %" PRIu64 " is taken as a header, not as an edge",
                               builder->input->line));
    if (table->ends_guessed)
        TS_TRY(ts_builder_warn(builder,
                               "lanes are taken to run from \"%s\" to \"%s\"; settle it with "
                               "--columns source=NAME,target=NAME",
                               file->lanes.reading.names[TS_SOURCE].text,
                               file->lanes.reading.names[TS_TARGET].text));
    if (table->column[TS_COST] == TS_NONE)
        return ts_builder_warn(builder, "there is no cost column: every edge costs 1");
    return TS_OK;
}

/* For a row that lacks an end or a cost. Spreadsheets label a subtotal as in "Mill Total". */
static bool is_totals_row(const csv *file) {
    const ts_table *table = &file->table;
    for (size_t column = 0; column < table->ends.count; column++) {
        ts_text cell = ts_table_field(table, column);
        if (ts_is_total_label(ts_next_part(&(ts_text){cell.bytes, cell.length}, "(")) ||
            ts_text_ends(cell, " total"))
            return true;
    }
    ts_number_marks marks = table->marks;
    double sum;
    return !ts_table_value(table, TS_SOURCE).length && !ts_table_value(table, TS_TARGET).length &&
           ts_read_quantity(&marks, &(ts_unit){0}, &(ts_input){0}, ts_table_value(table, TS_COST),
                            "", &sum) == TS_OK &&
           fabs(sum - file->cost_sum) <= TS_SUM_TOLERANCE * fabs(file->cost_sum);
}

/* As in "Source: the tariff of May", alone in its row. */
static bool is_note(const ts_table *table) {
    ts_text cell = ts_table_field(table, 0);
    return cell.length == table->text.count &&
           (memmem(cell.bytes, cell.length, ": ", 2) || ts_text_starts(cell, "*") ||
            (ts_text_starts(cell, "(") && ts_text_ends(cell, ")")));
}

/* As where files were joined. */
static bool repeats_header(const csv *file) {
    for (ts_role role = TS_COST + 1; role-- > TS_SOURCE;)
        if (!ts_text_equal(ts_table_value(&file->table, role),
                           ts_text_of(file->lanes.reading.names[role].text)))
            return false;
    return !file->table.headless;
}

/* A row that lacks even an empty cell for its cost may be the end of a file that was cut short. */
static ts_code pass_incomplete_row(csv *file) {
    const ts_table *table = &file->table;
    if (is_note(table) && !is_totals_row(file)) {
        ts_count_gap(&file->notes, file->builder->input);
        return TS_OK;
    }
    for (ts_role role = TS_SOURCE; role <= TS_COST && !is_totals_row(file); role++)
        if (!ts_table_value(table, role).length)
            return TS_BAD_FILE(file->builder->input, "the %s is missing", ts_role_key(role));
    ts_count_gap(&file->totals, file->builder->input);
    return TS_OK;
}

static ts_code read_signs(csv *file) {
    for (int way = 0; way < 2; way++) {
        double cost;
        TS_TRY(ts_read_quantity(&(ts_number_marks){0}, &(ts_unit){0}, file->builder->input,
                                ts_table_field(&file->table, file->signs[way]),
                                ts_role_key(way ? TS_REVERSE_COST : TS_COST), &cost));
        file->lane.closed[way] = cost < 0 || !isfinite(cost);
    }
    return TS_OK;
}

static void read_way(csv *file) {
    ts_text cell = ts_table_value(&file->table, TS_DIRECTION);
    if (file->lane.way && ts_text_equal(cell, ts_text_of(file->last_way.text)))
        return;
    file->lane.way = ts_way_of(cell, file->yes);
    /* Exports of maps list a two-way street once for each way, and each has its own cost. */
    if (file->lane.way == TS_WAY_BOTH && !file->lanes.signs_close && file->of_streets)
        file->lane.way = TS_WAY_BOTH_OR_LISTED;
    file->last_way = ts_show(cell);
    file->ways_said = file->ways_said || file->lane.way;
    if (file->lane.way || ts_is_no_quantity(cell))
        return;
    if (!file->unknown_ways.count)
        file->unknown_way = ts_show_name(cell);
    ts_count_gap(&file->unknown_ways, file->builder->input);
    if (!file->ways_said && file->unknown_ways.count == TS_MOST_UNKNOWN_WAYS)
        file->table.column[TS_DIRECTION] = TS_NONE;
}

static ts_code read_id(csv *file) {
    ts_builder *builder = file->builder;
    ts_text id = ts_table_value(&file->table, TS_EDGE_ID);
    TS_TRY(ts_builder_name_edge(builder, id));
    if (!builder->ids_repeat)
        return TS_OK;
    file->table.column[TS_EDGE_ID] = TS_NONE;
    file->lanes.reading.names[TS_EDGE_ID].text[0] = '\0';
    return ts_builder_warn(
        builder, "the id \"%s\" comes again in line %" PRIu64 ", so edges go by their position",
        ts_show_name(id).text, builder->input->line);
}

static ts_code read_row(csv *file) {
    const ts_table *table = &file->table;
    ts_builder *builder = file->builder;
    ts_lane *lane = &file->lane;
    ts_text source = ts_table_value(table, TS_SOURCE), target = ts_table_value(table, TS_TARGET);
    if (!source.length || !target.length ||
        (table->column[TS_COST] != TS_NONE && table->column[TS_COST] >= table->ends.count))
        return pass_incomplete_row(file);
    if (table->column[TS_COST] != TS_NONE &&
        source.bytes[0] == file->lanes.reading.names[TS_SOURCE].text[0] && repeats_header(file))
        return TS_OK;
    TS_TRY(ts_builder_node(builder, source, &lane->from));
    TS_TRY(ts_builder_node(builder, target, &lane->to));
    for (ts_role role = TS_COST; role <= TS_MINIMUM; role++)
        if (table->column[role] != TS_NONE)
            lane->cells[role] = ts_table_value(table, role);
    if (file->signs[0] != TS_NONE)
        TS_TRY(read_signs(file));
    if (table->column[TS_DIRECTION] != TS_NONE)
        read_way(file);
    TS_TRY(ts_lanes_add(&file->lanes, lane));
    file->cost_sum += file->lanes.cost < INFINITY ? file->lanes.cost : 0;
    ts_spares *spares = &file->lanes.spares;
    for (size_t i = 0; spares->settled < spares->list.count && i < spares->list.count; i++) {
        ts_spare *spare = (ts_spare *)spares->list.items + i;
        ts_spares_see(spares, spare, ts_table_field(table, spare->column), file->lanes.cost);
    }
    return table->column[TS_EDGE_ID] == TS_NONE ? TS_OK : read_id(file);
}

/* A column called Type may as well tell road from rail. */
static ts_code report_ways(csv *file) {
    ts_shown *name = &file->lanes.reading.names[TS_DIRECTION];
    bool meant =
        file->ways_said || file->yes || ts_hint_of(ts_text_of(name->text)) == TS_HINT_DIRECTION;
    if (meant && file->unknown_ways.count)
        TS_TRY(ts_builder_doubt(
            file->builder, TS_COLUMN_UNUSED,
            "the column \"%s\" is not used where it says \"%s\", as in line %" PRIu64
            "; write directed or undirected, or give --directed or --undirected",
            name->text, file->unknown_way.text, file->unknown_ways.first_line));
    if (!file->ways_said)
        name->text[0] = '\0';
    return TS_OK;
}

/* Plants and markets are often numbered each from 1. */
static ts_code report_shared_id(const csv *file) {
    ts_builder *builder = file->builder;
    const ts_columns *columns = &file->table.columns;
    const char *source = file->lanes.reading.names[TS_SOURCE].text,
               *target = file->lanes.reading.names[TS_TARGET].text;
    if (columns->chosen[TS_SOURCE].bytes || !ts_echelon_of(ts_text_of(source)) ||
        (ts_end_fit(ts_text_of(source), true) && ts_end_fit(ts_text_of(target), false)) ||
        ts_columns_fit(columns, TS_TARGET, ts_text_of(target)))
        return TS_OK;
    bool *sends = calloc((size_t)builder->nodes.count + 1, sizeof *sends);
    if (!sends)
        return TS_NO_MEMORY(builder->input);
    const ts_edge *edges = builder->edges.items;
    for (size_t e = 0; e < builder->edges.count; e++)
        sends[edges[e].from] = true;
    size_t e = 0;
    while (e < builder->edges.count && !sends[edges[e].to])
        e++;
    free(sends);
    if (e == builder->edges.count)
        return TS_OK;
    char buffer[TS_ID_BUFFER];
    return ts_builder_doubt(
        builder, TS_SIMILAR_IDS,
        "\"%s\" is both a %s and a %s, and is taken as one node; rename one, or "
        "confirm it with --columns source=%s,target=%s",
        ts_show(ts_ids_get(&builder->nodes.ids, edges[e].to, buffer)).text, source, target, source,
        target);
}

static ts_code report_left_out(ts_builder *builder, ts_gaps rows, const char *what) {
    if (!rows.count)
        return TS_OK;
    return ts_builder_warn(
        builder, "%" PRIu64 " %s of %s %s left out; the first is in line %" PRIu64, rows.count,
        rows.count == 1 ? "row" : "rows", what, rows.count == 1 ? "is" : "are", rows.first_line);
}

static ts_code read_table(csv *file) {
    ts_builder *builder = file->builder;
    TS_TRY(ts_table_open(&file->table, builder->input, &edge_table, builder->options->columns));
    file->table.marks.usual_mark = file->table.delimiter == ';' ? ',' : '.';
    TS_TRY(inspect_header(file));
    while (ts_table_next(&file->table))
        TS_TRY(read_row(file));
    TS_TRY(builder->input->code);
    TS_TRY(report_left_out(builder, file->totals, "totals"));
    TS_TRY(report_left_out(builder, file->notes, "notes"));
    TS_TRY(report_ways(file));
    TS_TRY(report_shared_id(file));
    return ts_lanes_finish(&file->lanes);
}

ts_code ts_read_csv(ts_builder *builder) {
    csv file = {.builder = builder, .lanes = {.builder = builder, .marks = &file.table.marks}};
    ts_code code = read_table(&file);
    ts_lanes_free(&file.lanes);
    ts_table_close(&file.table);
    return code;
}
