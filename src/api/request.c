#include "api/request.h"

#include "transship_framework.h"
#include <math.h>

enum {
    SUPPLY = API_OWN_FIELDS,
    DEMAND,
    EPSILON,
    INCLUDE,
    BALANCE,
    METHOD,
    ORACLE,
    EDGES
};
static const char *const FIELDS[] = {API_COMMON_FIELDS, "supply", "demand", "epsilon", "include",
                                     "balance",         "method", "oracle", "edges",   NULL};

enum {
    EDGE,
    CLOSED,
    COST
};
static const char *const CHANGE_FIELDS[] = {"edge", "closed", "cost", NULL};

/* Each in the order of its enum. */
static const char *const PARTS[] = {"flows", "potentials", "shipments", "geometry", "trace", NULL};
static const char *const BALANCES[] = {"strict", "partial", "normalize", NULL};
static const char *const METHODS[] = {"auto", "boost", "mw", "simplex", NULL};
const char *const API_STATUSES[] = {"optimal", "within_epsilon", "timeout", "precision_limited",
                                    NULL};

/* False also for {"closed": false} alone, which changes nothing. */
static bool read_change(api_reader *reader, const api_value *value, ts_edge_change *change) {
    bool closed = false;
    *change = (ts_edge_change){.cost = INFINITY};
    api_fields fields = api_fields_of(value, CHANGE_FIELDS);
    while (api_next_field(&fields)) {
        if (fields.current == EDGE)
            change->edge = api_read_edge(reader, &fields.value);
        else if (fields.current == CLOSED)
            api_read_flag(&fields.value, &closed);
        else
            api_read_number(&fields.value, 0, TS_MAX_VALUE, &change->cost);
    }
    if (!api_require(&fields, 1U << EDGE))
        return false;
    bool priced = fields.seen & 1U << COST;
    if (fields.seen == 1U << EDGE || (closed && priced))
        return api_fail(reader->task, API_INVALID_REQUEST, &value->where,
                        "Give the edge either \"closed\": true or a new \"cost\".");
    return closed || priced;
}

static void read_changes(api_reader *reader, const api_value *value, ts_request *query) {
    if (!api_expect_array(value, "{\"edge\", \"closed\"} or {\"edge\", \"cost\"}"))
        return;
    ts_edge_change *changes = NULL, change;
    size_t capacity = 0;
    for (api_items items = api_items_of(value); api_next_item(&items);) {
        if (!read_change(reader, &items.item, &change))
            continue;
        changes = api_room(reader->task, changes, query->change_count, &capacity, sizeof change);
        if (changes)
            changes[query->change_count++] = change;
    }
    query->changes = changes;
}

static const char *read_oracle(api_task *task, const api_value *value) {
    size_t count = 0;
    while (ts_oracle_name(count))
        count++;
    const char **names = api_grow(task, NULL, 0, count + 1, sizeof *names);
    for (size_t i = 0; names && i <= count; i++)
        names[i] = ts_oracle_name(i);
    unsigned choice;
    return names && api_read_choice(value, names, &choice) ? names[choice] : NULL;
}

static void read_field(api_request *request, unsigned field, const api_value *value) {
    api_reader *reader = &request->reader;
    ts_request *query = &request->query;
    unsigned choice = 0;
    switch (field) {
    case SUPPLY:
    case DEMAND:
        api_read_amounts(reader, value, TS_MAX_VALUE,
                         field == SUPPLY ? &request->supply : &request->demand);
        break;
    case EPSILON:
        api_read_number(value, 0, 1, &query->epsilon);
        break;
    case INCLUDE:
        api_read_choices(value, PARTS, &request->include);
        break;
    case BALANCE:
        api_read_choice(value, BALANCES, &choice);
        query->balance = (ts_balance)choice;
        break;
    case METHOD:
        api_read_choice(value, METHODS, &choice);
        query->method = (ts_method)choice;
        break;
    case ORACLE:
        query->oracle = read_oracle(reader->task, value);
        break;
    default:
        read_changes(reader, value, query);
    }
}

bool api_read_request(api_task *task, ts_text body, unsigned include, api_request *request) {
    *request = (api_request){
        .include = include, .query = {.epsilon = API_DEFAULT_EPSILON, .stop = api_task_stop(task)}};
    ts_request *query = &request->query;
    api_fields fields = api_begin_body(&request->reader, task, body, FIELDS);
    while (api_next_own_field(&request->reader, &fields))
        read_field(request, fields.current, &fields.value);
    if (query->oracle && query->method != TS_METHOD_MW) {
        api_where where = api_top_member("oracle");
        api_fail(task, API_INVALID_REQUEST, &where,
                 "An oracle is chosen only with \"method\": \"mw\".");
    }
    if (!api_end_body(&request->reader))
        return false;
    query->supply = api_amounts(&request->supply);
    query->demand = api_amounts(&request->demand);
    query->want =
        (request->include & (API_FLOWS | API_SHIPMENTS | API_GEOMETRY) ? TS_WANT_FLOWS : 0U) |
        (request->include & API_POTENTIALS ? TS_WANT_POTENTIALS : 0U) |
        (request->include & API_TRACE ? TS_WANT_TRACE : 0U);
    return true;
}
