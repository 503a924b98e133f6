/* The exact special cases: /v1/route, /v1/distances and /v1/assign. */
#include "api/places.h"
#include "api/plan.h"
#include "transship_plan.h"
#include <math.h>

/* Each body has two lists of places. */
enum {
    FIRST = API_OWN_FIELDS,
    SECOND,
    INCLUDE
};

typedef struct query {
    api_task task;
    api_reader reader;
    api_list first, second;
    unsigned seen, include;
} query;

typedef struct special_case {
    const char *const *fields;
    unsigned required;
    void (*read)(api_reader *reader, const api_where *where, api_list *list);
    /* Writes members of the answer, or refuses the task and returns false. */
    bool (*answer)(query *asked, api_writer *writer);
} special_case;

static api_reply respond(const api_call *call, const special_case *kind) {
    static const char *const parts[] = {"geometry", NULL};
    query asked = {.task = api_task_begin(call)};
    asked.reader = api_reader_for(&asked.task, call->body);
    api_fields fields = api_fields_of(&asked.reader.scan, NULL, kind->fields);
    while (api_next_own_field(&asked.reader, &fields)) {
        if (fields.current == INCLUDE)
            api_read_choices(&asked.reader.scan, &fields.where, parts, &asked.include);
        else
            kind->read(&asked.reader, &fields.where,
                       fields.current == FIRST ? &asked.first : &asked.second);
    }
    api_require(&fields, kind->required);
    asked.seen = fields.seen;
    api_writer writer = api_writer_for(call);
    api_open(&writer, '{');
    bool resolved = api_resolve(&asked.reader);
    api_write_until(&writer, api_writing_deadline(&asked.task));
    if (resolved && kind->answer(&asked, &writer)) {
        api_member_snapped(&writer, &asked.reader);
        api_member_graph(&writer, asked.task.graph);
        api_close(&writer, '}');
    }
    return api_task_end(&asked.task, &writer);
}

static ts_nodes nodes_of(const api_list *list) {
    return (ts_nodes){list->count, list->nodes};
}

/* ---- /v1/route ---- */

static bool refuse_no_way(query *asked) {
    api_writer writer = api_problem_begin(
        API_INFEASIBLE,
        "No open edges lead from \"from\" to \"to\". They lie on different islands, "
        "or one-way edges part them.");
    api_member_nodes(&writer, asked->task.graph, "nodes", asked->first.nodes, 1);
    return api_fail_with(&asked->task, api_problem_end(&writer, API_INFEASIBLE));
}

static bool write_route_geometry(api_task *task, api_writer *writer, const ts_path *path) {
    ts_flow *steps = TS_NEW(&task->arena, ts_flow, path->edge_count);
    if (!steps)
        return api_fail_with(task, api_refuse_memory());
    for (size_t i = 0; i < path->edge_count; i++) {
        ts_edge edge = ts_graph_edge(task->graph, path->edges[i]);
        steps[i] = (ts_flow){path->edges[i], path->nodes[i], path->nodes[i + 1], 1,
                             edge.from == path->nodes[i] ? edge.cost : edge.reverse_cost};
    }
    api_member_geometry(writer, task->graph, steps, path->edge_count);
    return true;
}

static bool answer_route(query *asked, api_writer *writer) {
    api_task *task = &asked->task;
    ts_path path;
    ts_error error;
    if (asked->include && !api_require_geometry(task))
        return false;
    if (ts_route(task->call->workspace, asked->first.nodes[0], asked->second.nodes[0],
                 api_task_stop(task), &path, &error))
        return api_fail_library(task, &error);
    if (isinf(path.cost))
        return refuse_no_way(asked);
    api_member_number(writer, "cost", path.cost);
    api_member_nodes(writer, task->graph, "path", path.nodes, path.edge_count + 1);
    api_key(writer, "edges");
    api_open(writer, '[');
    for (size_t i = 0; i < path.edge_count && api_writing(writer); i++)
        api_put_edge(writer, task->graph, path.edges[i]);
    api_close(writer, ']');
    return !asked->include || write_route_geometry(task, writer, &path);
}

api_reply api_route(const api_call *call) {
    static const char *const fields[] = {API_COMMON_FIELDS, "from", "to", "include", NULL};
    return respond(
        call, &(special_case){fields, 1U << FIRST | 1U << SECOND, api_read_place, answer_route});
}

/* ---- /v1/distances ---- */

static bool answer_distances(query *asked, api_writer *writer) {
    api_task *task = &asked->task;
    ts_nodes from = nodes_of(&asked->first), to = nodes_of(&asked->second);
    if (!(asked->seen & 1U << SECOND))
        to.count = task->graph->node_count;
    uint64_t cells, limit = task->call->limits->max_table_cells;
    if (__builtin_mul_overflow(from.count, to.count, &cells))
        cells = UINT64_MAX;
    if (cells > limit)
        return api_fail_with(task, api_refuse_limit(API_TOO_LARGE, "Cells in the table", cells,
                                                    limit, "max-table-cells"));
    double *table = TS_NEW(&task->arena, double, cells);
    if (!table)
        return api_fail_with(task, api_refuse_memory());
    ts_error error;
    if (cells && ts_distances(task->call->workspace, from, to, api_task_stop(task), table, &error))
        return api_fail_library(task, &error);
    api_key(writer, "distances");
    api_open(writer, '[');
    for (size_t row = 0; row < from.count && api_writing(writer); row++) {
        api_open(writer, '[');
        for (size_t column = 0; column < to.count && api_writing(writer); column++)
            api_put_number(writer, table[row * to.count + column]);
        api_close(writer, ']');
    }
    api_close(writer, ']');
    return true;
}

api_reply api_distances(const api_call *call) {
    static const char *const fields[] = {API_COMMON_FIELDS, "from", "to", NULL};
    return respond(call, &(special_case){fields, 1U << FIRST, api_read_places, answer_distances});
}

/* ---- /v1/assign ---- */

static void write_pair(api_writer *writer, const query *asked, const ts_pair *pair) {
    api_open(writer, '{');
    api_key(writer, "left");
    api_put_node(writer, asked->task.graph, asked->first.nodes[pair->left]);
    api_key(writer, "right");
    api_put_node(writer, asked->task.graph, asked->second.nodes[pair->right]);
    api_member_number(writer, "cost", pair->cost);
    api_member_count(writer, "left_index", pair->left);
    api_member_count(writer, "right_index", pair->right);
    api_close(writer, '}');
}

static void write_positions(api_writer *writer, const char *key, ts_positions positions) {
    api_key(writer, key);
    api_open(writer, '[');
    for (size_t i = 0; i < positions.count && api_writing(writer); i++)
        api_put_count(writer, positions.items[i]);
    api_close(writer, ']');
}

static void write_ids(api_writer *writer, const ts_graph *graph, const api_list *list,
                      ts_positions positions) {
    for (size_t i = 0; i < positions.count && api_writing(writer); i++)
        api_put_node(writer, graph, list->nodes[positions.items[i]]);
}

static bool answer_assign(query *asked, api_writer *writer) {
    api_task *task = &asked->task;
    ts_assignment assignment;
    ts_error error;
    if (ts_assign(task->call->workspace, nodes_of(&asked->first), nodes_of(&asked->second),
                  api_task_stop(task), &assignment, &error))
        return api_fail_library(task, &error);
    api_member_number(writer, "cost", assignment.cost);
    api_key(writer, "pairs");
    api_open(writer, '[');
    for (size_t i = 0; i < assignment.pair_count && api_writing(writer); i++)
        write_pair(writer, asked, &assignment.pairs[i]);
    api_close(writer, ']');
    api_key(writer, "unmatched");
    api_open(writer, '[');
    write_ids(writer, task->graph, &asked->first, assignment.unmatched_left);
    write_ids(writer, task->graph, &asked->second, assignment.unmatched_right);
    api_close(writer, ']');
    write_positions(writer, "unmatched_left", assignment.unmatched_left);
    write_positions(writer, "unmatched_right", assignment.unmatched_right);
    return true;
}

api_reply api_assign(const api_call *call) {
    static const char *const fields[] = {API_COMMON_FIELDS, "left", "right", NULL};
    return respond(
        call, &(special_case){fields, 1U << FIRST | 1U << SECOND, api_read_places, answer_assign});
}
