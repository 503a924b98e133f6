/* /v1/solve and /v1/estimate. */
#include "api/plan.h"
#include "api/request.h"
#include <math.h>
#include <stdio.h>

enum {
    STRANDED_SHOWN = 1000,
    PATH_NODE_BYTES = 4, /* the least that a node of a path takes in an answer: "a", */
};

static const char *balancing_advice(ts_balance rule, double supply, double demand) {
    if (rule == TS_BALANCE_NORMALIZE && (supply == 0 || demand == 0))
        return "To be scaled to 1, each side needs a positive total.";
    if (rule == TS_BALANCE_NORMALIZE || fabs(supply - demand) <= 1e-6 * supply)
        return "Each connected part of the graph must balance by itself, whole numbers exactly. "
               "Or set \"balance\" to \"partial\" to move as much as possible.";
    return "Make them equal, or set \"balance\" to \"partial\" to move as much as possible, or to "
           "\"normalize\" to scale both to 1.";
}

static bool refuse_unbalanced(api_task *task, const ts_request *query, const ts_result *result) {
    char detail[400];
    snprintf(detail, sizeof detail, "Supply totals %.16g and demand %.16g. %s",
             result->supply_total, result->demand_total,
             balancing_advice(query->balance, result->supply_total, result->demand_total));
    api_writer writer = api_problem_begin(API_UNBALANCED, detail);
    api_member_number(&writer, "supply_total", result->supply_total);
    api_member_number(&writer, "demand_total", result->demand_total);
    return api_fail_with(task, api_problem_end(&writer, API_UNBALANCED));
}

static bool refuse_infeasible(api_task *task, const ts_result *result) {
    char detail[400];
    snprintf(detail, sizeof detail,
             "The supply at \"nodes\" exceeds all the demand it can reach by %.16g: no open edge "
             "leads further. Check one-way and closed edges, or set \"balance\" to \"partial\" to "
             "move as much as possible.",
             result->stranded_surplus);
    ts_amounts shown = result->stranded;
    shown.count = shown.count < STRANDED_SHOWN ? shown.count : STRANDED_SHOWN;
    api_writer writer = api_problem_begin(API_INFEASIBLE, detail);
    api_member_nodes(&writer, task->graph, "nodes", shown.nodes, shown.count);
    api_member_amounts(&writer, task->graph, "amounts", shown);
    api_member_count(&writer, "count", result->stranded.count);
    api_member_number(&writer, "surplus", result->stranded_surplus);
    return api_fail_with(task, api_problem_end(&writer, API_INFEASIBLE));
}

static bool refuse(api_task *task, const ts_request *query, const ts_result *result,
                   const ts_error *error) {
    if (error->code == TS_ERR_UNBALANCED)
        return refuse_unbalanced(task, query, result);
    if (error->code == TS_ERR_INFEASIBLE)
        return refuse_infeasible(task, result);
    if (error->code != TS_ERR_UNSUPPORTED)
        return api_fail_library(task, error);
    api_where where = api_top_member("method");
    return api_fail(task, API_INVALID_REQUEST, query->method == TS_METHOD_AUTO ? NULL : &where,
                    "%s", error->message);
}

static void write_bounds(api_writer *writer, const ts_result *result, bool estimate) {
    if (!estimate)
        api_member_string(writer, "status", API_STATUSES[result->status]);
    api_member_number(writer, estimate ? "upper_bound" : "cost", result->cost);
    api_member_number(writer, "lower_bound", result->lower_bound);
    api_member_number(writer, "gap", result->gap);
}

static void write_parts(api_writer *writer, const ts_graph *graph, const api_request *request,
                        const ts_result *result) {
    if (request->query.balance == TS_BALANCE_PARTIAL) {
        api_member_amounts(writer, graph, "unused_supply", result->unused_supply);
        api_member_amounts(writer, graph, "unmet_demand", result->unmet_demand);
    }
    if (request->query.balance != TS_BALANCE_PARTIAL || result->residue > 0)
        api_member_number(writer, "residue", result->residue);
    api_member_snapped(writer, &request->reader);
    if (request->include & API_FLOWS)
        api_member_flows(writer, graph, result);
    if (request->include & API_POTENTIALS)
        api_member_amounts(writer, graph, "potentials",
                           (ts_amounts){.count = graph->node_count, .values = result->potentials});
    if (request->include & API_TRACE)
        api_member_trace(writer, result);
}

static bool must_stop(void *writer) {
    return !api_poll(writer);
}

static void write_shipments(api_task *task, api_writer *writer, ts_result *result) {
    ts_error error;
    ts_code code = ts_split_shipments(task->call->workspace, writer->limit / PATH_NODE_BYTES + 1,
                                      (ts_stop){must_stop, writer}, result, &error);
    if (code == TS_OK)
        api_member_shipments(writer, task->graph, result);
    else if (code == TS_ERR_TOO_LARGE)
        api_fail_with(task, api_refuse_answer_size(writer->limit + 1, writer->limit));
    else if (code != TS_ERR_STOPPED) /* which the writer knows */
        api_fail_library(task, &error);
}

static void write_geometry(api_task *task, api_writer *writer, ts_result *result) {
    api_member_geometry(writer, task->graph, result->flows, result->flow_count);
}

/* The certificate is always written. These views of it can take far longer than the solve did, so
 * one that misses the deadline is left out. False if any is. */
static bool write_views(api_task *task, api_writer *writer, unsigned include, ts_result *result) {
    static const struct {
        unsigned part;
        const char *name;
        void (*write)(api_task *task, api_writer *writer, ts_result *result);
    } views[] = {{API_SHIPMENTS, "shipments", write_shipments},
                 {API_GEOMETRY, "geometry", write_geometry}};
    const char *omitted[sizeof views / sizeof *views];
    size_t omissions = 0;
    for (size_t i = 0; i < sizeof views / sizeof *views; i++) {
        size_t length = writer->length;
        if (!(include & views[i].part) || task->refused)
            continue;
        api_write_until(writer, api_writing_deadline(task));
        views[i].write(task, writer, result);
        if (writer->late) {
            omitted[omissions++] = views[i].name;
            api_take_back(writer, length);
        }
        api_write_until(writer, 0);
    }
    if (!omissions)
        return true;
    api_key(writer, "omitted");
    api_open(writer, '[');
    for (size_t i = 0; i < omissions; i++)
        api_put_string(writer, omitted[i]);
    api_close(writer, ']');
    return false;
}

/* The status opens the answer, and no status is shorter than this one. */
static void change_status_to_timeout(api_writer *writer, ts_status written) {
    static const char timeout[] = "\"timeout\"";
    char *status = writer->bytes + strlen("{\"status\":");
    memset(status, ' ', strlen(API_STATUSES[written]) + 2);
    memcpy(status, timeout, sizeof timeout - 1);
}

static void write_stats(api_writer *writer, const ts_stats *stats, uint64_t solve_ns) {
    api_key(writer, "stats");
    api_open(writer, '{');
    api_member_string(writer, "method", stats->method);
    api_member_string(writer, "oracle", stats->oracle);
    api_member_count(writer, "rounds", stats->rounds);
    api_member_count(writer, "pivots", stats->pivots);
    api_member_count(writer, "terminals", stats->terminals);
    api_member_count(writer, "emulator_nodes", stats->emulator_nodes);
    api_member_number(writer, "solve_ms", round((double)solve_ns / 1e3) / 1e3);
    api_close(writer, '}');
}

static bool answer(api_task *task, bool estimate, api_writer *writer, ts_result *result) {
    api_request request;
    if (!api_read_request(task, task->call->body, estimate ? 0 : API_FLOWS, &request) ||
        (request.include & API_GEOMETRY && !api_require_geometry(task)))
        return false;
    ts_error error;
    uint64_t started = api_now_ns();
    if ((estimate ? ts_estimate : ts_solve)(task->call->workspace, &request.query, result, &error))
        return refuse(task, &request.query, result, &error);
    uint64_t solve_ns = api_now_ns() - started;
    api_open(writer, '{');
    write_bounds(writer, result, estimate);
    write_parts(writer, task->graph, &request, result);
    if (!write_views(task, writer, request.include, result) && !estimate)
        change_status_to_timeout(writer, result->status);
    api_member_graph(writer, task->graph);
    write_stats(writer, &result->stats, solve_ns);
    api_close(writer, '}');
    return !task->refused;
}

static api_reply respond(const api_call *call, bool estimate) {
    api_task task = api_task_begin(call);
    api_writer writer = api_writer_for(call);
    ts_result result = {0};
    bool answered = answer(&task, estimate, &writer, &result);
    api_reply reply = api_task_end(&task, &writer);
    reply.solved = answered && !estimate;
    reply.rounds = result.stats.rounds;
    reply.gap = result.gap;
    return reply;
}

api_reply api_solve(const api_call *call) {
    return respond(call, false);
}

api_reply api_estimate(const api_call *call) {
    return respond(call, true);
}
