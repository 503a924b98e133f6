#include "solve/job.h"

#include "base/bits.h"
#include "base/numbers.h"
#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    METHOD_BYTES = 48
};

ts_code ts_job_open(ts_job *job) {
    uint32_t count = job->terminals.count, link_count = job->network->link_count;
    job->cost = count ? INFINITY : 0;
    job->potential = TS_ZEROS(job->arena, double, count);
    job->methods = TS_ZEROS(job->arena, char, METHOD_BYTES);
    if (job->terminals.slack)
        job->staying = TS_ZEROS(job->arena, int64_t, count);
    if (ts_job_wants_flows(job))
        job->plan =
            (ts_plan){ts_bits_new(job->arena, link_count), TS_NEW(job->arena, int64_t, link_count)};
    return job->arena->failed ? TS_ERR_MEMORY : TS_OK;
}

void ts_add_slack_links(const ts_terminals *terminals, const uint32_t *node, uint32_t spare,
                        ts_network *network, int64_t *units) {
    units[spare] = -terminals->unused;
    units[spare + 1] = terminals->unmet;
    for (uint32_t t = 0; t < terminals->count; t++) {
        if (terminals->slack[t] == TS_SURPLUS)
            ts_network_append(network, node ? node[t] : t, spare, 0, INFINITY);
        else if (terminals->slack[t] == TS_DEFICIT)
            ts_network_append(network, node ? node[t] : t, spare + 1, INFINITY, 0);
    }
}

ts_code ts_job_spread(ts_job *job) {
    const ts_terminals *terminals = &job->terminals;
    uint32_t node_count = job->network->node_count;
    job->whole = *job->network;
    job->units = TS_ZEROS(job->arena, int64_t, (size_t)node_count + 2);
    double *demand =
        job->request->method == TS_METHOD_MW ? TS_ZEROS(job->arena, double, node_count) : NULL;
    if (terminals->slack)
        ts_network_reserve(job->arena, &job->whole, job->whole.link_count + terminals->count);
    if (job->arena->failed)
        return TS_ERR_MEMORY;
    for (uint32_t t = 0; t < terminals->count; t++)
        job->units[terminals->node[t]] = terminals->units[t];
    for (uint32_t v = 0; demand && v < node_count; v++)
        demand[v] = (double)job->units[v] / terminals->scale;
    job->demand = demand;
    if (terminals->slack) {
        job->whole.node_count += 2;
        ts_add_slack_links(terminals, terminals->node, node_count, &job->whole, job->units);
    }
    return TS_OK;
}

void ts_job_note_method(ts_job *job, const char *name) {
    size_t used = strlen(job->methods);
    (void)snprintf(job->methods + used, METHOD_BYTES - used, "%s%s", used ? "+" : "", name);
    job->stats.method = job->methods;
}

ts_code ts_job_record(ts_job *job) {
    if (!(job->request->want & TS_WANT_TRACE))
        return TS_OK;
    if (job->trace_count && job->trace[job->trace_count - 1].round == job->stats.rounds)
        job->trace_count--;
    if (job->trace_count == job->trace_capacity) {
        job->trace_capacity = 2 * job->trace_capacity + 16;
        job->trace = ts_arena_copy(job->arena, job->trace, job->trace_count, job->trace_capacity,
                                   sizeof *job->trace);
        if (!job->trace)
            return TS_ERR_MEMORY;
    }
    job->trace[job->trace_count++] =
        (ts_trace_point){job->stats.rounds, ts_min(job->lower_bound, job->cost), job->cost};
    return TS_OK;
}

double ts_job_gap(const ts_job *job) {
    if (job->cost <= job->lower_bound)
        return 0;
    return job->lower_bound > 0 ? job->cost / job->lower_bound - 1 : INFINITY;
}

bool ts_job_certified(const ts_job *job) {
    /* The margin covers the rounding of extending the potentials to every node. */
    return ts_job_gap(job) <= ts_max(job->request->epsilon, TS_OPTIMAL_GAP) - TS_OPTIMAL_GAP / 2;
}
