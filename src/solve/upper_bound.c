/* The upper bound: the cost of a forest's flow. */
#include "solve/job.h"

#include "base/bits.h"
#include "base/error.h"
#include "base/numbers.h"
#include "base/sort.h"
#include "solve/rounding.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A link with slack has no capacity, so a terminal may be leaving behind what others sent it. */
typedef struct trimming {
    const ts_network *network;
    int64_t *flow;     /* per link */
    int64_t *staying;  /* per node */
    uint32_t *waiting; /* per node: links downstream that are still to be trimmed */
    uint32_t *ready;
} trimming;

/* What arrives at `node` by a link. For the deficit, flows count backwards. */
static int64_t arriving(const trimming *work, int kind, uint32_t node, struct ts_incidence by) {
    return work->flow[by.link] * (by.node < node ? kind : -kind);
}

/* Sends it back upstream, which costs less, until no node keeps more than its own amount. */
static void trim(const ts_job *job, const trimming *work, int kind) {
    const ts_network *network = work->network;
    uint32_t count = 0;
    for (uint32_t v = 0; v < network->node_count; v++) {
        work->waiting[v] = 0;
        for (uint32_t i = network->first[v]; i < network->first[v + 1]; i++)
            work->waiting[v] += arriving(work, kind, v, network->incident[i]) < 0;
        if (!work->waiting[v])
            work->ready[count++] = v;
    }
    while (count) {
        uint32_t v = work->ready[--count];
        int64_t own = job->units[v] * kind > 0 ? job->units[v] * kind : 0;
        for (uint32_t i = network->first[v]; i < network->first[v + 1]; i++) {
            struct ts_incidence by = network->incident[i];
            int64_t back = arriving(work, kind, v, by), over = work->staying[v] * kind - own;
            if (back <= 0)
                continue;
            back = over <= 0 ? 0 : over < back ? over : back;
            work->flow[by.link] -= back * (by.node < v ? kind : -kind);
            work->staying[v] -= back * kind;
            work->staying[by.node] += back * kind;
            if (!--work->waiting[by.node])
                work->ready[count++] = by.node;
        }
    }
}

/* What stays at each node, after trimming `flow`; NULL if memory ran out. */
static const int64_t *find_staying(const ts_job *job, int64_t *flow) {
    uint32_t count = job->network->node_count;
    trimming work = {job->network, flow, TS_ZEROS(job->scratch, int64_t, count),
                     TS_NEW(job->scratch, uint32_t, count), TS_NEW(job->scratch, uint32_t, count)};
    if (job->scratch->failed)
        return NULL;
    bool overfull[2] = {false, false};
    for (uint32_t link = job->network->link_count; link < job->whole.link_count; link++) {
        uint32_t v = job->whole.low[link];
        work.staying[v] = flow[link];
        overfull[flow[link] < 0] |= llabs(flow[link]) > llabs(job->units[v]);
    }
    if (overfull[0])
        trim(job, &work, TS_SURPLUS);
    if (overfull[1])
        trim(job, &work, TS_DEFICIT);
    return work.staying;
}

/* INFINITY if the flow uses a closed direction. */
static double cost_of(const ts_network *network, uint32_t begin, uint32_t end,
                      const int64_t *flow) {
    long double cost = 0;
    for (uint32_t block = begin; block < end; block += 256) {
        double sum = 0;
        for (uint32_t link = block; link < end && link < block + 256; link++) {
            double unit_cost =
                ts_min(ts_crossing_cost(network, 2 * link + (flow[link] < 0)), 1e200);
            sum += fabs((double)flow[link]) * unit_cost;
        }
        cost += sum;
    }
    return cost < 1e200 ? (double)cost : INFINITY;
}

static void keep(ts_job *job, double cost, const int64_t *flow, const int64_t *staying) {
    uint32_t link_count = job->network->link_count;
    job->cost = cost;
    for (uint32_t t = 0; staying && t < job->terminals.count; t++)
        job->staying[t] = staying[job->terminals.node[t]];
    if (!job->plan.used)
        return;
    memcpy(job->plan.flow, flow, link_count * sizeof *flow);
    memset(job->plan.used, 0, (link_count / 64 + 1) * sizeof *job->plan.used);
    for (uint32_t link = 0; link < link_count; link++)
        job->plan.used[link / 64] |= (uint64_t)(flow[link] != 0) << link % 64;
}

ts_code ts_job_offer_tree(ts_job *job, ts_tree *tree, bool settled) {
    ts_mark mark = ts_arena_mark(job->scratch);
    uint32_t link_count = job->network->link_count;
    ts_tree swept;
    if (settled && job->terminals.dust.total > 0) {
        size_t slots = (size_t)tree->node_count + 1;
        ts_tree_renumber(tree);
        swept = *tree;
        swept.branch = ts_arena_copy(job->scratch, tree->branch, slots, slots, sizeof(ts_branch));
        if (!swept.branch ||
            !ts_tree_drop_dust(job->scratch, job->units, job->terminals.dust, &swept))
            return TS_ERR_MEMORY;
        tree = &swept;
    }
    int64_t *flow = TS_ZEROS(job->scratch, int64_t, job->whole.link_count);
    if (!flow)
        return TS_ERR_MEMORY;
    ts_tree_list_flows(tree, job->whole.link_count, flow);
    if (cost_of(&job->whole, link_count, job->whole.link_count, flow) < INFINITY) {
        const int64_t *staying = job->staying ? find_staying(job, flow) : NULL;
        if (job->scratch->failed)
            return TS_ERR_MEMORY;
        double cost = cost_of(job->network, 0, link_count, flow) / job->terminals.scale;
        if (cost < job->cost) {
            keep(job, cost, flow, staying);
            job->dropped = tree->dropped;
        }
    }
    ts_arena_release(job->scratch, mark);
    return TS_OK;
}

ts_code ts_job_offer_flow(ts_job *job, const double *flow) {
    ts_mark mark = ts_arena_mark(job->scratch);
    uint32_t link_count = job->whole.link_count;
    int64_t *units = TS_NEW(job->scratch, int64_t, link_count);
    uint64_t *order = TS_NEW(job->scratch, uint64_t, link_count);
    ts_tree tree;
    if (!ts_tree_new(job->scratch, job->whole.node_count, &tree))
        return TS_ERR_MEMORY;
    for (uint32_t link = 0; link < link_count; link++) {
        units[link] = ts_flow_units(flow[link] * job->terminals.scale);
        bool closed = ts_min(job->whole.up[link], job->whole.down[link]) == INFINITY;
        order[link] = ts_keyed(ts_merit_key(closed ? 0 : 1 + fabsf((float)units[link])), link);
    }
    ts_rounding input = {
        &job->whole, job->units, units, order, 2 * job->view->costs.total + 1, job->request->stop};
    TS_TRY(ts_round(job->scratch, &input, &tree));
    TS_TRY(ts_job_offer_tree(job, &tree, true));
    ts_arena_release(job->scratch, mark);
    return TS_OK;
}
