#include "server/exposition.h"
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

/* Samples belong to the family that was begun last. */
struct exposition {
    FILE *out;
    const char *family;
};

static void family(struct exposition *text, const char *name, const char *type, const char *help) {
    text->family = name;
    fprintf(text->out, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
}

static void sample(struct exposition *text, const char *label, const char *label_value,
                   uint64_t value) {
    fprintf(text->out, "%s{%s=\"%s\"} %" PRIu64 "\n", text->family, label, label_value, value);
}

static void single(struct exposition *text, const char *name, const char *type, const char *help,
                   double value) {
    family(text, name, type, help);
    fprintf(text->out, "%s %.15g\n", name, value);
}

static void gauge(struct exposition *text, const char *name, const char *help, uint64_t value) {
    single(text, name, "gauge", help, (double)value);
}

/* `route` may be NULL. */
static void buckets(struct exposition *text, const char *route, const struct histogram *histogram,
                    const histogram_bounds upper) {
    char first[48] = "", only[48] = "";
    if (route) {
        snprintf(first, sizeof first, "route=\"%s\",", route);
        snprintf(only, sizeof only, "{route=\"%s\"}", route);
    }
    uint64_t count = histogram->counts[0];
    for (size_t i = 0; isfinite(upper[i]); count += histogram->counts[++i])
        fprintf(text->out, "%s_bucket{%sle=\"%g\"} %" PRIu64 "\n", text->family, first, upper[i],
                count);
    fprintf(text->out, "%s_bucket{%sle=\"+Inf\"} %" PRIu64 "\n", text->family, first, count);
    fprintf(text->out, "%s_sum%s %.15g\n", text->family, only, histogram->sum);
    fprintf(text->out, "%s_count%s %" PRIu64 "\n", text->family, only, count);
}

static void write_requests(struct exposition *text, const struct metrics *metrics) {
    family(text, "transshipd_requests_total", "counter", "Requests by route and HTTP status.");
    for (size_t route = 0; route < ROUTE_COUNT; route++)
        for (int status = 0; status < STATUS_LIMIT; status++)
            if (metrics->requests[route][status] > 0)
                fprintf(text->out, "%s{route=\"%s\",code=\"%d\"} %" PRIu64 "\n", text->family,
                        routes[route].path, status, metrics->requests[route][status]);
    family(text, "transshipd_request_duration_seconds", "histogram",
           "From a request's first line to its answer's last byte.");
    for (size_t route = 0; route < ROUTE_COUNT; route++)
        buckets(text, routes[route].path, &metrics->latency[route], METRICS_SECONDS);
    family(text, "transshipd_problems_total", "counter",
           "Problem documents by code, those inside batches included.");
    for (api_problem problem = API_NO_PROBLEM + 1; problem < API_PROBLEM_COUNT; problem++)
        sample(text, "code", api_problem_code(problem), metrics->problems[problem]);
    family(text, "transshipd_refusals_total", "counter", "Refusals by the setting that was hit.");
    for (enum limit limit = LIMIT_NONE + 1; limit < LIMIT_COUNT; limit++)
        sample(text, "setting", limit_setting(limit), metrics->refusals.counts[limit]);
}

static void write_work(struct exposition *text, struct server *server) {
    pool_load load = pool_describe(server->dispatch.pool);
    gauge(text, "transshipd_workers", "Worker threads.", server->config.workers);
    gauge(text, "transshipd_workers_busy", "Workers that are running a request.", load.busy);
    gauge(text, "transshipd_workers_overdue", "Threads that are max-overrun-ms past a deadline.",
          server->dispatch.overdue);
    single(text, "transshipd_overdue_requests_total", "counter",
           "Requests that held a thread so long.", (double)server->metrics.overdue_requests);
    gauge(text, "transshipd_queue_capacity", "Slots in each queue.", server->config.queue);
    family(text, "transshipd_queue_depth", "gauge", "Accepted requests not yet on a worker.");
    sample(text, "lane", "small", load.waiting[POOL_SMALL]);
    sample(text, "lane", "large", load.waiting[POOL_LARGE]);
    family(text, "transshipd_queue_wait_seconds", "histogram", "Time spent in the queue.");
    buckets(text, NULL, &server->metrics.queue_wait, METRICS_SECONDS);
    single(text, "transshipd_restarted_requests_total", "counter",
           "Requests moved from the spare thread to the large queue.", (double)load.restarts);
    family(text, "transshipd_solve_rounds", "histogram", "Boosting rounds of each solve.");
    buckets(text, NULL, &server->metrics.rounds, METRICS_ROUNDS);
    family(text, "transshipd_solve_gap", "histogram", "Certified gap of each solve.");
    buckets(text, NULL, &server->metrics.gap, METRICS_GAPS);
}

static void write_graph(struct exposition *text, struct server *server) {
    gauge(text, "transshipd_ready", "1 if /readyz answers 200.",
          server->snapshot && server->stage == STAGE_SERVING && !server->dispatch.overdue &&
              memory_can_serve(&server->memory));
    gauge(text, "transshipd_loading", "1 while a graph is being loaded.", server->loader.running);
    family(text, "transshipd_reloads_total", "counter", "Reloads by result.");
    sample(text, "result", "success", server->metrics.reloads);
    sample(text, "result", "failure", server->metrics.failed_reloads);
    if (!server->snapshot)
        return;
    const ts_graph *graph = ts_index_graph(server->snapshot->index);
    family(text, "transshipd_graph_info", "gauge", "The graph that new requests get.");
    sample(text, "graph", server->snapshot->fingerprint, 1);
    gauge(text, "transshipd_graph_nodes", "Nodes of the graph.", ts_graph_node_count(graph));
    gauge(text, "transshipd_graph_edges", "Edges of the graph.", ts_graph_edge_count(graph));
}

static void write_process(struct exposition *text, struct server *server) {
    family(text, "transshipd_build_info", "gauge", "The release that is running.");
    sample(text, "version", TS_VERSION, 1);
    gauge(text, "transshipd_connections", "Open connections.", server->connections.count);
    struct memory_use memory = memory_describe(&server->memory);
    gauge(text, "transshipd_buffered_bytes", "Bodies and answers in memory.", memory.buffered);
    gauge(text, "transshipd_memory_held_bytes", "Memory of connections, requests and workspaces.",
          memory.held);
    if (server->memory.limit)
        gauge(text, "transshipd_memory_room_bytes", "What max-memory-bytes leaves for those.",
              memory.room);
    single(text, "transshipd_dropped_log_records_total", "counter",
           "Log records lost because standard error was not read.",
           (double)log_dropped(server->log));
    size_t resident;
    if (uv_resident_set_memory(&resident) == 0)
        gauge(text, "process_resident_memory_bytes", "Resident memory.", resident);
    struct timespec used;
    if (clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used) == 0)
        single(text, "process_cpu_seconds_total", "counter", "User and system time.",
               (double)used.tv_sec + (double)used.tv_nsec / 1e9);
}

api_reply exposition_write(struct server *server) {
    api_reply reply = {.status = MHD_HTTP_OK,
                       .content_type = "text/plain; version=0.0.4; charset=utf-8"};
    struct exposition text = {.out = open_memstream(&reply.body, &reply.length)};
    if (!text.out)
        return api_refuse_memory();
    write_requests(&text, &server->metrics);
    write_work(&text, server);
    write_graph(&text, server);
    write_process(&text, server);
    bool failed = ferror(text.out);
    if (fclose(text.out) == 0 && !failed && reply.body)
        return reply;
    free(reply.body);
    return api_refuse_memory();
}
