/* The `verify` command: reads a request and its answer, and has the library check them. */
#include "api/request.h"
#include "transship_plan.h"
#include <float.h>
#include <math.h>

enum {
    STATUS,
    COST,
    LOWER_BOUND,
    GAP,
    RESIDUE,
    FLOWS,
    POTENTIALS,
    UNUSED_SUPPLY,
    UNMET_DEMAND
};
static const char *const FIELDS[] = {"status",       "cost",  "lower_bound", "gap",
                                     "residue",      "flows", "potentials",  "unused_supply",
                                     "unmet_demand", NULL};

enum {
    EDGE,
    FROM,
    TO,
    AMOUNT
};
static const char *const FLOW_FIELDS[] = {"edge", "from", "to", "amount", NULL};

/* Both documents are the user's own files. */
static const api_limits NO_LIMITS = {UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                     UINT64_MAX, UINT64_MAX, UINT64_MAX};

typedef struct claims {
    api_reader reader;
    api_list potentials, unused_supply, unmet_demand;
    unsigned seen;
    ts_result result;
} claims;

static bool read_any_number(api_scanner *scan, const api_where *where, double *number) {
    return api_read_number(scan, where, -DBL_MAX, DBL_MAX, number);
}

static ts_flow read_flow(api_reader *reader, const api_where *where) {
    ts_flow flow = {0};
    api_fields fields = api_fields_of(&reader->scan, where, FLOW_FIELDS);
    fields.skip_others = true;
    while (api_next_field(&fields)) {
        if (fields.current == EDGE)
            flow.edge = api_read_edge(reader, &fields.where);
        else if (fields.current == AMOUNT)
            read_any_number(&reader->scan, &fields.where, &flow.amount);
        else
            *(fields.current == FROM ? &flow.from : &flow.to) =
                api_read_node(reader, &fields.where);
    }
    api_require(&fields, 1U << EDGE | 1U << FROM | 1U << TO | 1U << AMOUNT);
    return flow;
}

static void read_flows(api_reader *reader, const api_where *where, ts_result *result) {
    if (!api_expect_array(&reader->scan, where, "flows"))
        return;
    ts_flow *flows = NULL;
    size_t capacity = 0;
    for (api_where item = api_enter(&reader->scan, where); api_next(&reader->scan, &item);) {
        flows = api_room(reader->scan.task, flows, result->flow_count, &capacity, sizeof *flows);
        if (flows)
            flows[result->flow_count++] = read_flow(reader, &item);
    }
    result->flows = flows;
}

static void read_claim(claims *answer, unsigned field, const api_where *where) {
    api_scanner *scan = &answer->reader.scan;
    ts_result *result = &answer->result;
    double *numbers[] = {[COST] = &result->cost,
                         [LOWER_BOUND] = &result->lower_bound,
                         [GAP] = &result->gap,
                         [RESIDUE] = &result->residue};
    api_list *lists[] = {[POTENTIALS] = &answer->potentials,
                         [UNUSED_SUPPLY] = &answer->unused_supply,
                         [UNMET_DEMAND] = &answer->unmet_demand};
    unsigned status = 0;
    if (field == STATUS && api_read_choice(scan, where, API_STATUSES, &status))
        result->status = (ts_status)status;
    else if (field == GAP && api_peek(scan) == 'n' && api_skip_value(scan, &(ts_text){0}))
        result->gap = INFINITY;
    else if (field >= COST && field <= RESIDUE)
        read_any_number(scan, where, numbers[field]);
    else if (field == FLOWS)
        read_flows(&answer->reader, where, result);
    else if (field >= POTENTIALS && field <= UNMET_DEMAND)
        api_read_amounts(&answer->reader, where, DBL_MAX, lists[field]);
}

/* One per node, and NaN for a node that the answer leaves out. */
static const double *spread_potentials(api_task *task, const api_list *list) {
    if (list->values && !list->nodes)
        return list->values;
    double *potentials = api_grow(task, NULL, 0, task->graph->node_count, sizeof *potentials);
    for (uint32_t v = 0; potentials && v < task->graph->node_count; v++)
        potentials[v] = NAN;
    for (size_t i = 0; potentials && list->values && i < list->count; i++)
        potentials[list->nodes[i]] = list->values[i];
    return potentials;
}

static bool read_answer(api_task *task, ts_text text, claims *answer) {
    *answer = (claims){.reader = api_reader_for(task, text)};
    api_fields fields = api_fields_of(&answer->reader.scan, NULL, FIELDS);
    fields.skip_others = true;
    while (api_next_field(&fields))
        read_claim(answer, fields.current, &fields.where);
    api_require(&fields, 1U << STATUS | 1U << COST | 1U << LOWER_BOUND | 1U << GAP);
    if (!api_resolve(&answer->reader))
        return false;
    answer->seen = fields.seen;
    answer->result.potentials = spread_potentials(task, &answer->potentials);
    answer->result.unused_supply = api_amounts(&answer->unused_supply);
    answer->result.unmet_demand = api_amounts(&answer->unmet_demand);
    return !task->refused;
}

static bool check(api_task *task, ts_request query, const claims *answer, api_writer *writer) {
    bool flows = answer->seen & 1U << FLOWS, potentials = answer->seen & 1U << POTENTIALS;
    query.want = (flows ? TS_WANT_FLOWS : 0U) | (potentials ? TS_WANT_POTENTIALS : 0U);
    ts_error error;
    if (ts_verify(task->graph, &query, &answer->result, &error))
        return api_fail_library(task, &error);
    api_open(writer, '{');
    api_member_bool(writer, "valid", true);
    api_member_bool(writer, "certified", flows && potentials);
    api_member_number(writer, "cost", flows ? answer->result.cost : NAN);
    api_member_number(writer, "lower_bound", potentials ? answer->result.lower_bound : NAN);
    api_member_string(writer, "detail",
                      !potentials ? "The flows prove the cost. Include \"potentials\" in the "
                                    "request to prove the lower bound too."
                      : !flows ? "The potentials prove the lower bound. Include \"flows\" in the "
                                 "request to prove the cost too."
                               : "The flows prove the cost, and the potentials the lower bound.");
    api_close(writer, '}');
    return true;
}

/* Says which of the two files a problem is about. */
static void name_document(api_reply *refusal, const char *document) {
    if (!refusal->body)
        return;
    api_writer writer = {.bytes = refusal->body,
                         .length = refusal->length - (sizeof "}\n" - 1),
                         .capacity = refusal->length,
                         .limit = UINT64_MAX};
    api_member_string(&writer, "document", document);
    *refusal = api_problem_end(&writer, refusal->problem);
}

api_reply api_verify(const ts_graph *graph, ts_text request_text, ts_text answer_text) {
    api_call call = {.limits = &NO_LIMITS, .arrival_ns = api_now_ns()};
    api_task task = api_task_on_graph(&call, graph);
    task.untimed = true;
    api_writer writer = api_writer_for(&call);
    api_request request;
    claims answer;
    if (!api_read_request(&task, request_text, 0, &request))
        name_document(&task.refusal, "request");
    else if (!read_answer(&task, answer_text, &answer) ||
             !check(&task, request.query, &answer, &writer))
        name_document(&task.refusal, "answer");
    return api_task_end(&task, &writer);
}
