#include "api/changes.h"

#include "api/places.h"
#include <math.h>

void api_read_limit(const api_value *value, double none, double *limit) {
    if (api_read_null(value))
        *limit = none;
    else
        api_read_number(value, 0, TS_MAX_VALUE, limit);
}

bool api_require_room(api_task *task, const api_where *where, double capacity, double minimum) {
    return !isgreater(minimum, capacity) ||
           api_fail(task, API_INVALID_REQUEST, where,
                    "The minimum, %.16g, is above the capacity, %.16g.", minimum, capacity);
}

/* ---- Edges ---- */

enum {
    EDGE,
    CLOSED,
    COST,
    CAPACITY,
    MINIMUM
};
static const char *const EDGE_FIELDS[] = {"edge", "closed", "cost", "capacity", "minimum", NULL};

/* NaN leaves a number as it is. */
typedef struct change {
    double cost;
    ts_limit_change limits;
} change;

static bool require_one_way(api_task *task, const api_where *entry, uint32_t edge) {
    ts_edge was = ts_graph_edge(task->graph, edge);
    api_where where = {entry, .key = {"cost", sizeof "cost" - 1}};
    return isinf(was.cost) || isinf(was.reverse_cost) ||
           api_fail(task, API_INVALID_REQUEST, &where,
                    "This edge runs both ways, so its cost cannot be negative: going there and "
                    "back would pay. Only a one-way edge may have a negative cost.");
}

static bool read_change(api_reader *reader, const api_value *value, change *read) {
    api_task *task = reader->task;
    bool closed = false;
    ts_limit_change *limits = &read->limits;
    *read = (change){NAN, {TS_NONE, NAN, NAN}};
    api_fields fields = api_fields_of(value, EDGE_FIELDS);
    while (api_next_field(&fields)) {
        if (fields.current == EDGE)
            limits->edge = api_read_edge(reader, &fields.value);
        else if (fields.current == CLOSED)
            api_read_flag(&fields.value, &closed);
        else if (fields.current == COST)
            api_read_number(&fields.value, -TS_MAX_VALUE, TS_MAX_VALUE, &read->cost);
        else if (fields.current == CAPACITY)
            api_read_limit(&fields.value, INFINITY, &limits->capacity);
        else
            api_read_limit(&fields.value, 0, &limits->minimum);
    }
    if (!api_require(&fields, 1U << EDGE))
        return false;
    if (fields.seen == 1U << EDGE || (closed && fields.seen & 1U << COST))
        return api_fail(task, API_INVALID_REQUEST, &value->where,
                        "Give the edge either \"closed\": true, or any of a new \"cost\", "
                        "\"capacity\" and \"minimum\".");
    if (read->cost < 0 && limits->edge != TS_NONE)
        require_one_way(task, &value->where, limits->edge);
    read->cost = closed ? INFINITY : read->cost;
    return api_require_room(task, &value->where, limits->capacity, limits->minimum);
}

void api_read_edge_changes(api_reader *reader, const api_value *value, ts_request *query) {
    if (!api_expect_array(value,
                          "{\"edge\"} with \"closed\", \"cost\", \"capacity\" or \"minimum\""))
        return;
    api_task *task = reader->task;
    ts_edge_change *costs = NULL;
    ts_limit_change *limits = NULL;
    size_t cost_room = 0, limit_room = 0;
    for (api_items items = api_items_of(value); api_next_item(&items);) {
        change read;
        if (!read_change(reader, &items.item, &read))
            continue;
        if (!isnan(read.cost) &&
            (costs = api_room(task, costs, query->change_count, &cost_room, sizeof *costs)))
            costs[query->change_count++] = (ts_edge_change){read.limits.edge, read.cost};
        if (!(isnan(read.limits.capacity) && isnan(read.limits.minimum)) &&
            (limits = api_room(task, limits, query->limit_count, &limit_room, sizeof *limits)))
            limits[query->limit_count++] = read.limits;
    }
    query->changes = costs;
    query->limits = limits;
}

/* ---- Nodes ---- */

enum {
    NODE,
    NODE_CAPACITY
};
static const char *const NODE_FIELDS[] = {"node", "capacity", NULL};

void api_read_node_capacities(api_reader *reader, const api_value *value, ts_request *query) {
    if (!api_expect_array(value, "{\"node\", \"capacity\"}"))
        return;
    api_list list = {0};
    for (api_items items = api_items_of(value); api_next_item(&items);) {
        uint32_t node = TS_NONE;
        double capacity = INFINITY;
        api_fields fields = api_fields_of(&items.item, NODE_FIELDS);
        while (api_next_field(&fields)) {
            if (fields.current == NODE)
                node = api_read_node(reader, &fields.value);
            else
                api_read_limit(&fields.value, INFINITY, &capacity);
        }
        if (api_require(&fields, 1U << NODE | 1U << NODE_CAPACITY))
            api_append(reader->task, &list, node, &capacity);
    }
    query->node_capacities = api_amounts(&list);
}
