#include "graph/readers/lanes.h"

#include <inttypes.h>
#include <stdio.h>

typedef struct negative {
    size_t edge;
    uint64_t line;
} negative;

static ts_code read_cost(ts_lanes *lanes, const ts_lane *lane, ts_role role, double *cost) {
    TS_TRY(ts_read_quantity(lanes->marks, &lanes->units[TS_COST], lanes->builder->input,
                            lane->cells[role], ts_role_key(role), cost));
    if (!isfinite(*cost) || (*cost < 0 && lanes->signs_close)) {
        if (!isfinite(*cost))
            ts_count_gap(role == TS_COST ? &lanes->no_cost : &lanes->no_reverse_cost,
                         lanes->builder->input);
        *cost = INFINITY;
        return TS_OK;
    }
    return ts_builder_check_cost(lanes->builder, lane->cells[role], *cost);
}

/* Limits seldom have three decimals, so "1,200" has thousands unless the file shows otherwise. */
static ts_code presume_thousands(ts_lanes *lanes, ts_text cell) {
    bool comma = lanes->marks->usual_mark == '.';
    struct ts_mark_use *use = &lanes->marks->uses[comma];
    if (use->grouping || use->decimal || use->doubtful_line ||
        !memchr(cell.bytes, comma ? ',' : '.', cell.length))
        return TS_OK;
    ts_number_marks trial = *lanes->marks;
    double value;
    if (!ts_marks_parse(&trial, lanes->builder->input->line, cell, &value) ||
        !trial.uses[comma].doubtful_line)
        return TS_OK;
    use->grouping = true;
    lanes->presumed = trial.uses[comma];
    return ts_builder_warn(lanes->builder, "the %s in \"%s\" is taken to mark thousands",
                           comma ? "comma" : "point", ts_show(cell).text);
}

/* NAN where there is no such column. */
static ts_code read_limit(ts_lanes *lanes, const ts_lane *lane, ts_role role, double *value) {
    ts_text cell = lane->cells[role];
    *value = NAN;
    if (!cell.bytes)
        return TS_OK;
    TS_TRY(ts_screen_cell(&lanes->reading, lanes->builder, role, ts_is_quantity, &cell));
    TS_TRY(presume_thousands(lanes, cell));
    ts_error *error = lanes->builder->input->error;
    ts_code code = ts_read_quantity(lanes->marks, &lanes->units[role], lanes->builder->input, cell,
                                    ts_role_key(role), value);
    size_t used = code && error ? strlen(error->message) : 0;
    if (used)
        snprintf(error->message + used, sizeof error->message - used,
                 "; --columns %s= leaves the column out", ts_role_key(role));
    return code;
}

static ts_code read_limits(ts_lanes *lanes, const ts_lane *lane, ts_edge_limits *limits) {
    TS_TRY(read_limit(lanes, lane, TS_CAPACITY, &limits->capacity));
    TS_TRY(read_limit(lanes, lane, TS_REVERSE_CAPACITY, &limits->reverse_capacity));
    TS_TRY(read_limit(lanes, lane, TS_MINIMUM, &limits->minimum));
    if (!lane->cells[TS_REVERSE_CAPACITY].bytes)
        return TS_OK;
    /* In pgRouting's tables, a negative capacity means that nothing goes that way. */
    limits->capacity = limits->capacity < 0 ? 0 : limits->capacity;
    limits->reverse_capacity =
        isnan(limits->reverse_capacity) ? INFINITY : fmax(limits->reverse_capacity, 0);
    return TS_OK;
}

/* An option overrules the file. Anything given for the way back says that there is one. */
static ts_way way_of(const ts_lanes *lanes, const ts_lane *lane, ts_edge_limits limits) {
    ts_direction direction = lanes->builder->options->direction;
    if (lanes->signs_close)
        return lane->way && direction != TS_UNDIRECTED ? lane->way : TS_WAY_BOTH;
    if (direction != TS_DIRECTION_AS_FORMAT)
        return direction == TS_DIRECTED ? TS_WAY_FORWARD : TS_WAY_BOTH;
    return !lane->way && isfinite(limits.reverse_capacity) ? TS_WAY_BOTH : lane->way;
}

static ts_code leave_way_open(ts_lanes *lanes, ts_way way, double cost) {
    ts_builder *builder = lanes->builder;
    negative lane = {builder->edges.count - 1, builder->input->line};
    if (cost < 0 && !TS_PUSH(&lanes->negatives, lane))
        return TS_NO_MEMORY(builder->input);
    if (way == TS_WAY_BOTH_OR_LISTED)
        TS_TRY(ts_mark_last_edge(builder, &lanes->allowed));
    return ts_mark_last_edge(builder, &builder->assumed);
}

ts_code ts_lanes_add(ts_lanes *lanes, const ts_lane *lane) {
    ts_edge edge = {lane->from, lane->to, 1, 1};
    if (lane->cells[TS_COST].bytes)
        TS_TRY(read_cost(lanes, lane, TS_COST, &edge.cost));
    lanes->cost = edge.reverse_cost = edge.cost;
    ts_spares_see_cost(&lanes->spares, edge.cost);
    if (lane->cells[TS_REVERSE_COST].bytes)
        TS_TRY(read_cost(lanes, lane, TS_REVERSE_COST, &edge.reverse_cost));
    ts_edge_limits limits = {NAN, NAN, NAN};
    bool limited = lane->cells[TS_CAPACITY].bytes || lane->cells[TS_REVERSE_CAPACITY].bytes ||
                   lane->cells[TS_MINIMUM].bytes;
    if (limited && lanes->builder->options->ignore_capacities)
        lanes->builder->limits_ignored = true;
    else if (limited)
        TS_TRY(read_limits(lanes, lane, &limits));
    ts_way way = way_of(lanes, lane, limits);
    bool open = way == TS_WAY_UNSAID || way == TS_WAY_BOTH_OR_LISTED;
    if (lane->closed[0] || way == TS_WAY_BACKWARD)
        edge.cost = INFINITY;
    if (lane->closed[1] || way == TS_WAY_FORWARD || open)
        edge.reverse_cost = INFINITY;
    TS_TRY(ts_builder_edge(lanes->builder, edge));
    if (limited)
        TS_TRY(ts_builder_limit_edge(lanes->builder, limits));
    return open ? leave_way_open(lanes, way, edge.cost) : TS_OK;
}

static ts_code check_negatives(const ts_lanes *lanes) {
    const negative *all = lanes->negatives.items;
    const ts_edge *edges = lanes->builder->edges.items;
    for (size_t i = 0; i < lanes->negatives.count; i++) {
        if (edges[all[i].edge].reverse_cost == INFINITY)
            continue;
        lanes->builder->input->line = all[i].line;
        return TS_BAD_FILE(lanes->builder->input,
                           "the cost %g is negative, which only a one-way edge's may be; give "
                           "--directed if the rows run one way",
                           edges[all[i].edge].cost);
    }
    return TS_OK;
}

static ts_code report_gaps(ts_builder *builder, ts_gaps gaps, const char *lack,
                           const char *meaning) {
    if (!gaps.count)
        return TS_OK;
    return ts_builder_warn(
        builder, "%" PRIu64 " %s no %s, which means %s; the first is in line %" PRIu64, gaps.count,
        gaps.count == 1 ? "row has" : "rows have", lack, meaning, gaps.first_line);
}

ts_code ts_lanes_finish(ts_lanes *lanes) {
    ts_builder *builder = lanes->builder;
    struct ts_mark_use *unusual = &lanes->marks->uses[lanes->marks->usual_mark == '.'];
    if (lanes->presumed.doubtful_line && unusual->decimal) {
        *unusual = lanes->presumed;
        unusual->grouping = true;
    }
    TS_TRY(ts_marks_confirm(lanes->marks, builder->input, lanes->marks->usual_mark));
    if (lanes->no_cost.count && lanes->no_cost.count == builder->edges.count &&
        !lanes->signs_close) {
        builder->input->line = lanes->no_cost.first_line;
        return TS_BAD_FILE(builder->input, "the cost is missing, here and in every other row; "
                                           "name its column with --columns cost=NAME");
    }
    TS_TRY(ts_settle_ways(builder, &lanes->allowed));
    TS_TRY(check_negatives(lanes));
    TS_TRY(report_gaps(builder, lanes->no_cost, "cost", "no lane"));
    TS_TRY(report_gaps(builder, lanes->no_reverse_cost, "reverse cost", "no way back"));
    if (builder->assumed.count)
        TS_TRY(ts_builder_fact(builder, "direction", ts_text_of("undirected (assumed)")));
    lanes->reading.cost_unit = lanes->units[TS_COST].name;
    return ts_spares_report(&lanes->spares, builder, &lanes->reading);
}

void ts_lanes_free(ts_lanes *lanes) {
    ts_list_free(&lanes->spares.list);
    ts_list_free(&lanes->allowed);
    ts_list_free(&lanes->negatives);
}
