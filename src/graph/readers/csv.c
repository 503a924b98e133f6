/* A table with a row for each edge. */
#include "graph/readers/readers.h"

#include "graph/readers/table.h"
#include "graph/tuning.h"
#include <inttypes.h>

static const ts_table_kind edge_table = {
    TS_SOURCE, TS_EDGE_ID, 2,
    "the columns source, target and cost. Name others with --columns source=A,target=B,cost=C, or "
    "without a header with --columns source=1,target=2,cost=3"};

bool ts_recognise_csv(ts_text start) {
    const ts_columns usual = {0};
    ts_text first = ts_peek_content(&start, "#%");
    if (!memchr(first.bytes, '{', first.length) &&
        (memchr(first.bytes, ',', first.length) || memchr(first.bytes, ';', first.length)))
        return true;
    /* Tabs and spaces also separate a bare list of edges, so look for a header near the top. */
    ts_text line = first;
    for (int lines = 0; lines < 5; lines++, line = ts_peek_content(&start, "#%")) {
        unsigned source = 0, target = 0, cost = 0, letters = 0;
        while (line.length) {
            ts_text name = ts_next_part(&line, ",;\t| ");
            source += ts_columns_fit(&usual, TS_SOURCE, name);
            target += ts_columns_fit(&usual, TS_TARGET, name);
            cost += ts_columns_fit(&usual, TS_COST, name);
            letters += name.length == 1; /* "u v" and "v w" are likelier edges than names */
        }
        if (source && target && (cost || !letters))
            return true;
    }
    return false;
}

static ts_code note_unused(ts_builder *builder, const ts_table *table, uint32_t column) {
    ts_text name = ts_table_field(table, column);
    if (ts_column_is_capacity(name))
        return ts_builder_warn(builder,
                               "the column \"%s\" is not used: capacities are not modelled",
                               ts_show(name).text);
    if (ts_column_among(name, "oneway direction directed") &&
        table->column[TS_REVERSE_COST] == TS_NONE && builder->options->direction != TS_DIRECTED)
        return ts_builder_warn(builder,
                               "the column \"%s\" is not used: edges are two-way without "
                               "--directed or a reverse_cost column",
                               ts_show(name).text);
    if (table->column[TS_COST] == TS_NONE && name.length && !table->columns.chosen[TS_COST].bytes)
        return TS_BAD_FILE(
            builder->input,
            "no column is known to be the cost; name it, as in --columns cost=%s, or "
            "give every edge the cost 1 with --columns cost=",
            ts_show(name).text);
    return TS_OK;
}

static ts_code inspect_header(ts_builder *builder, const ts_table *table) {
    if (table->column[TS_COST] == TS_NONE && table->column[TS_REVERSE_COST] != TS_NONE)
        return TS_BAD_FILE(builder->input, "there is a reverse_cost column but no cost column");
    for (uint32_t column = 0; column < table->width && !table->headless; column++) {
        bool used = false;
        for (ts_role role = edge_table.first; role <= edge_table.last; role++)
            used = used || table->column[role] == column;
        if (!used && builder->warnings.count < TS_COLUMN_WARNING_BYTES)
            TS_TRY(note_unused(builder, table, column));
    }
    if (table->skipped)
        TS_TRY(ts_builder_warn(builder, "the text above the header in line %" PRIu64 " is ignored",
                               builder->input->line));
    if (table->header_guessed)
        TS_TRY(ts_builder_warn(builder, "line %" PRIu64 " is taken as a header, not as an edge",
                               builder->input->line));
    if (table->column[TS_COST] == TS_NONE)
        return ts_builder_warn(builder, "there is no cost column: every edge costs 1");
    return TS_OK;
}

static ts_code read_cost(const ts_builder *builder, ts_table *table, ts_role role, double *cost) {
    TS_TRY(ts_table_number(table, role, cost));
    if (*cost < 0 && table->column[TS_REVERSE_COST] != TS_NONE) {
        *cost = INFINITY;
        return TS_OK;
    }
    return ts_builder_check_cost(builder, ts_table_value(table, role), *cost);
}

static ts_code read_end(ts_builder *builder, const ts_table *table, ts_role role, uint32_t *node) {
    ts_text id = ts_table_value(table, role);
    if (!id.length)
        return TS_BAD_FILE(builder->input, "the %s is missing", ts_role_key(role));
    return ts_builder_node(builder, id, node);
}

static ts_code read_row(ts_builder *builder, ts_table *table) {
    ts_edge edge = {.cost = 1, .reverse_cost = INFINITY};
    TS_TRY(read_end(builder, table, TS_SOURCE, &edge.from));
    TS_TRY(read_end(builder, table, TS_TARGET, &edge.to));
    if (table->column[TS_COST] != TS_NONE)
        TS_TRY(read_cost(builder, table, TS_COST, &edge.cost));
    if (table->column[TS_REVERSE_COST] != TS_NONE)
        TS_TRY(read_cost(builder, table, TS_REVERSE_COST, &edge.reverse_cost));
    else if (builder->options->direction != TS_DIRECTED)
        edge.reverse_cost = edge.cost;
    TS_TRY(ts_builder_edge(builder, edge));
    if (table->column[TS_EDGE_ID] == TS_NONE)
        return TS_OK;
    bool repeated = builder->ids_repeat;
    ts_text id = ts_table_value(table, TS_EDGE_ID);
    TS_TRY(ts_builder_name_edge(builder, id));
    if (builder->ids_repeat == repeated)
        return TS_OK;
    return ts_builder_warn(
        builder, "the id \"%s\" comes again in line %" PRIu64 ", so edges go by their position",
        ts_show_name(id).text, builder->input->line);
}

static ts_code read_table(ts_builder *builder, ts_table *table) {
    TS_TRY(ts_table_open(table, builder->input, &edge_table, builder->options->columns));
    TS_TRY(inspect_header(builder, table));
    while (ts_table_next(table))
        TS_TRY(read_row(builder, table));
    TS_TRY(builder->input->code);
    return ts_table_confirm_numbers(table);
}

ts_code ts_read_csv(ts_builder *builder) {
    ts_table table;
    ts_code code = read_table(builder, &table);
    ts_table_close(&table);
    return code;
}
