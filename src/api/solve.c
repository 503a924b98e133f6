/* /v1/solve and /v1/estimate. */
#include "api/plan.h"
#include "api/request.h"
#include "query/shipments.h"
#include <math.h>
#include <stdio.h>

enum {
    STRANDED_SHOWN = 1000,
    PATH_NODE_BYTES = 4, /* the least that a node of a path takes in an answer: "a", */
};

static bool refuse_unbalanced(api_task *task, const ts_request *query, const ts_result *result) {
    char detail[400];
    snprintf(
        detail, sizeof detail, "Supply totals %.16g and demand %.16g. %s", result->supply_total,
        result->demand_total,
        query->balance == TS_BALANCE_NORMALIZE
            ? "To be scaled to 1, each side needs a positive total."
            : "Make them equal, or set \"balance\" to \"partial\" to move as much as possible, "
              "or to \"normalize\" to scale both to 1.");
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

static bool is_cancelled(void *writer) {
    return !api_writing(writer);
}

/* A plan that was found in time gets its shipments even after the deadline. */
static bool split_shipments(api_task *task, api_writer *writer, ts_result *result) {
    ts_error error;
    ts_code code = ts_split_shipments_within(task->call->workspace, writer->limit / PATH_NODE_BYTES,
                                             (ts_stop){is_cancelled, writer}, result, &error);
    if (code == TS_ERR_TOO_LARGE)
        return api_fail_with(task, api_refuse_answer_size(writer->limit + 1, writer->limit));
    return code == TS_OK || api_fail_library(task, &error);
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
    } else {
        api_member_number(writer, "residue", result->residue);
    }
    api_member_snapped(writer, &request->reader);
    if (request->include & API_FLOWS)
        api_member_flows(writer, graph, result);
    if (request->include & API_POTENTIALS)
        api_member_amounts(writer, graph, "potentials",
                           (ts_amounts){.count = graph->node_count, .values = result->potentials});
    if (request->include & API_SHIPMENTS)
        api_member_shipments(writer, graph, result);
    if (request->include & API_GEOMETRY)
        api_member_geometry(writer, graph, result->flows, result->flow_count);
    if (request->include & API_TRACE)
        api_member_trace(writer, result);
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
    if (request.include & API_SHIPMENTS && !split_shipments(task, writer, result))
        return false;
    api_open(writer, '{');
    write_bounds(writer, result, estimate);
    write_parts(writer, task->graph, &request, result);
    api_member_graph(writer, task->graph);
    write_stats(writer, &result->stats, solve_ns);
    api_close(writer, '}');
    return true;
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
