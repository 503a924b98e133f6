#include "api/plan.h"

#include "api/geojson.h"
#include "api/lists.h"
#include "api/no_plan.h"
#include <math.h>

enum {
    PATH_NODE_BYTES = sizeof "'a'," - 1, /* the least that a node of a path takes in an answer */
};

/* ---- The certificate, which is always written ---- */

static void add_certificate(json_t *members, const api_request *request, const ts_result *result) {
    api_task *task = request->reader.task;
    ts_amounts potentials = {ts_graph_node_count(task->graph), NULL, result->potentials};
    const ts_request *query = &request->query;
    bool partial = api_may_leave_over(query);
    if (query->supply_costs || query->balance == TS_BALANCE_PRICED) {
        json_object_set_new(members, "supply_cost", api_number(result->supply_cost));
        json_object_set_new(members, "penalty_cost", api_number(result->penalty_cost));
    }
    if (partial) {
        json_object_set_new(members, "unused_supply", api_amount_list(task, result->unused_supply));
        json_object_set_new(members, "unmet_demand", api_amount_list(task, result->unmet_demand));
    }
    if (!partial || result->residue > 0)
        json_object_set_new(members, "residue", api_number(result->residue));
    json_object_set_new(members, "snapped", api_snapped(&request->reader));
    if (request->include & API_FLOWS)
        json_object_set_new(members, "flows", api_flow_list(task, result));
    if (request->include & API_POTENTIALS)
        json_object_set_new(members, "potentials", api_amount_list(task, potentials));
    if (request->include & API_POTENTIALS && query->node_capacities.count)
        json_object_set_new(members, "node_prices", api_amount_list(task, result->node_prices));
    if (request->include & API_BOTTLENECKS)
        json_object_set_new(members, "bottlenecks", api_bottleneck_list(task, result));
    if (request->include & API_TRACE)
        json_object_set_new(members, "trace", api_trace_list(task, result));
}

/* ---- Views of it, which can take far longer than the solve did ---- */

static bool must_stop(void *out) {
    return !api_output_poll(out);
}

static json_t *shipments_of(api_task *task, ts_result *result) {
    uint64_t limit = task->out.limit;
    ts_error error;
    ts_code code = ts_split_shipments(task->call->workspace, limit / PATH_NODE_BYTES + 1,
                                      (ts_stop){must_stop, &task->out}, result, &error);
    if (code == TS_ERR_TOO_LARGE)
        api_fail_with(task, api_refusal_of_answer_size(limit + 1, limit));
    else if (code != TS_OK && code != TS_ERR_STOPPED) /* which the output knows */
        api_fail_library(task, &error);
    return code == TS_OK ? api_shipment_list(task, result) : NULL;
}

static json_t *geometry_of(api_task *task, ts_result *result) {
    return api_geometry(task, result->flows, result->flow_count);
}

/* A view that misses the deadline is left out. Gives the names of those, or NULL. */
static json_t *write_views(api_task *task, unsigned include, ts_result *result) {
    static const struct {
        unsigned part;
        const char *name;
        json_t *(*value)(api_task *task, ts_result *result);
    } views[] = {{API_SHIPMENTS, "shipments", shipments_of},
                 {API_GEOMETRY, "geometry", geometry_of}};
    api_output *out = &task->out;
    json_t *omitted = NULL;
    for (size_t i = 0; i < sizeof views / sizeof *views; i++) {
        size_t length = out->length;
        if (!(include & views[i].part) || api_refused(task))
            continue;
        api_write_until(out, api_writing_deadline(task));
        api_write_members(out, json_pack("{s:o*}", views[i].name, views[i].value(task, result)));
        if (out->late) {
            omitted = omitted ? omitted : json_array();
            json_array_append_new(omitted, api_string(views[i].name));
            api_take_back(out, length);
        }
        api_write_until(out, 0);
    }
    return omitted;
}

/* ---- The answer ---- */

static json_t *stats_of(const ts_stats *stats, uint64_t solve_ns) {
    json_t *members = json_object();
    json_object_set_new(members, "method", api_string(stats->method));
    json_object_set_new(members, "oracle", api_string(stats->oracle));
    json_object_set_new(members, "rounds", api_count(stats->rounds));
    json_object_set_new(members, "pivots", api_count(stats->pivots));
    json_object_set_new(members, "terminals", api_count(stats->terminals));
    json_object_set_new(members, "emulator_nodes", api_count(stats->emulator_nodes));
    json_object_set_new(members, "solve_ms", api_number(round((double)solve_ns / 1e3) / 1e3));
    return members;
}

static void add_ending(json_t *members, const api_task *task, json_t *stats) {
    json_object_set_new(members, "graph", api_fingerprint(task->graph));
    json_object_set_new(members, "stats", stats);
}

static void write_answer(api_planner planner, const api_request *request, const ts_result *result,
                         json_t *stats) {
    api_task *task = request->reader.task;
    json_t *members = planner.bounds_of(result);
    add_certificate(members, request, result);
    add_ending(members, task, stats);
    api_write_members(&task->out, members);
}

/* The status opens the answer, yet is known only once the views have been tried. */
static void write_answer_with_views(api_planner planner, const api_request *request,
                                    ts_result *result, json_t *stats) {
    api_task *task = request->reader.task;
    json_t *certificate = json_object();
    add_certificate(certificate, request, result);
    api_write_members(&task->out, certificate);
    json_t *omitted = write_views(task, request->include, result);
    if (omitted)
        result->status = TS_TIMEOUT;
    json_t *ending = json_pack("{s:o*}", "omitted", omitted);
    add_ending(ending, task, stats);
    api_write_members(&task->out, ending);
    api_write_members_first(&task->out, planner.bounds_of(result));
}

bool api_write_plan(api_task *task, api_planner planner, ts_result *result) {
    api_request request;
    if (!api_read_request(task, task->call->body, planner.include, &request) ||
        (request.include & API_GEOMETRY && !api_require_geometry(task)))
        return false;
    ts_error error;
    uint64_t started = api_now_ns();
    if (planner.solve(task->call->workspace, &request.query, result, &error))
        return api_fail_solve(task, &request.query, result, &error);
    json_t *stats = stats_of(&result->stats, api_now_ns() - started);
    if (request.include & (API_SHIPMENTS | API_GEOMETRY))
        write_answer_with_views(planner, &request, result, stats);
    else
        write_answer(planner, &request, result, stats);
    return !api_refused(task);
}
