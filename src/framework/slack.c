#include "framework/slack.h"

#include "framework/metric.h"
#include <math.h>

enum {
    MAX_LEVEL_STEPS = 100
};

typedef struct ts_pool {
    uint32_t begin, end; /* its choosers */
    double sign;         /* of their amounts */
    double stock, moved; /* their total, and the other side's */
    double level;        /* the sign · x at which a chooser moves half */
} ts_pool;

static ts_pool *pool_at(const ts_slack *slack, uint32_t node) {
    uint32_t pool = slack->pool_of[slack->site->metric->tree.root[node]];
    return pool == TS_NONE ? NULL : &slack->pools[pool];
}

static ts_code find_pools(ts_slack *slack, const int64_t *units) {
    const ts_site *site = slack->site;
    uint32_t nodes = site->metric->node_count;
    ts_mark mark = ts_arena_mark(site->scratch);
    int64_t *net = TS_ZEROS(site->scratch, int64_t, nodes);
    if (!net)
        return TS_ERR_MEMORY;
    for (uint32_t node = 0; node < nodes; node++)
        net[site->metric->tree.root[node]] += units[node];
    for (uint32_t root = 0; root < nodes; root++)
        slack->pool_of[root] = net[root] ? slack->pool_count++ : TS_NONE;
    slack->pools = TS_ZEROS(site->arena, ts_pool, slack->pool_count);
    if (!slack->pools)
        return TS_ERR_MEMORY;
    for (uint32_t root = 0; root < nodes; root++)
        if (net[root])
            slack->pools[slack->pool_of[root]].sign = net[root] > 0 ? 1 : -1;
    ts_arena_release(site->scratch, mark);
    return TS_OK;
}

static void list_choosers(ts_slack *slack) {
    uint32_t nodes = slack->site->metric->node_count, listed = 0;
    for (uint32_t node = 0; node < nodes; node++) {
        ts_pool *pool = pool_at(slack, node);
        if (!pool)
            continue;
        bool chooses = pool->sign * slack->offered[node] > 0;
        *(chooses ? &pool->stock : &pool->moved) += fabs(slack->offered[node]);
        pool->end += chooses;
    }
    for (ts_pool *pool = slack->pools; pool < slack->pools + slack->pool_count; pool++) {
        pool->begin = listed;
        listed += pool->end;
        pool->end = pool->begin;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        ts_pool *pool = pool_at(slack, node);
        slack->demand[node] = slack->offered[node];
        if (pool && pool->sign * slack->offered[node] > 0) {
            slack->choosers[pool->end++] = node;
            slack->demand[node] *= pool->moved / pool->stock;
        }
        slack->moved += fabs(slack->demand[node]) / 2;
    }
}

ts_code ts_slack_open(const ts_site *site, const double *offered, const int64_t *units,
                      ts_slack *slack) {
    uint32_t nodes = site->metric->node_count;
    *slack = (ts_slack){.site = site, .offered = offered};
    slack->demand = TS_NEW(site->arena, double, nodes);
    slack->pool_of = TS_NEW(site->arena, uint32_t, nodes);
    slack->choosers = TS_NEW(site->arena, uint32_t, nodes);
    slack->leak = TS_NEW(site->arena, double, nodes);
    slack->shift = TS_NEW(site->arena, double, nodes);
    if (site->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(find_pools(slack, units));
    TS_TRY(ts_site_poll(site));
    list_choosers(slack);
    return ts_site_poll(site);
}

static double eagerness(const ts_slack *slack, const ts_pool *pool, double x) {
    return (pool->level - pool->sign * x) / slack->temperature;
}

/* Sets the choosers' demand at the pool's level. Returns their total, and its derivative. */
static double share_out(ts_slack *slack, const ts_pool *pool, const double *x, double *rate) {
    double total = 0;
    *rate = 0;
    for (uint32_t i = pool->begin; i < pool->end; i++) {
        uint32_t node = slack->choosers[i];
        double share = 1 / (1 + exp(-eagerness(slack, pool, x[node])));
        slack->demand[node] = share * slack->offered[node];
        total += fabs(slack->demand[node]);
        *rate += fabs(slack->demand[node]) * (1 - share) / slack->temperature;
    }
    return total;
}

/* Newton's method from the last level, with bisection where it would leave the bracket. */
static ts_code find_level(ts_slack *slack, ts_pool *pool, const double *x, size_t *steps) {
    double even = log(pool->moved / fmax(pool->stock - pool->moved, 0x1p-60 * pool->moved));
    double low = INFINITY, high = -INFINITY, total = 0, rate;
    for (uint32_t i = pool->begin; i < pool->end; i++) {
        double level = pool->sign * x[slack->choosers[i]] + even * slack->temperature;
        low = level < low ? level : low;
        high = level > high ? level : high;
    }
    double next = pool->level;
    for (int step = 0; step < MAX_LEVEL_STEPS; step++) {
        pool->level = next > low && next < high ? next : (low + high) / 2;
        total = share_out(slack, pool, x, &rate);
        *steps += 4 * (size_t)(pool->end - pool->begin);
        if (ts_stop_due(slack->site->stop, steps))
            return TS_ERR_STOPPED;
        if (fabs(total - pool->moved) <= 1e-11 * pool->moved || pool->level <= low ||
            pool->level >= high)
            break;
        *(total < pool->moved ? &low : &high) = pool->level;
        next = pool->level - (total - pool->moved) / rate;
    }
    for (uint32_t i = pool->begin; total > 0 && i < pool->end; i++)
        slack->demand[slack->choosers[i]] *= pool->moved / total;
    return TS_OK;
}

ts_code ts_slack_choose(ts_slack *slack, const double *x, double *worth) {
    size_t steps = 0;
    for (ts_pool *pool = slack->pools; pool < slack->pools + slack->pool_count; pool++)
        if (pool->moved > 0)
            TS_TRY(find_level(slack, pool, x, &steps));
    TS_TRY(ts_site_poll(slack->site));
    *worth = 0;
    for (uint32_t node = 0; node < slack->site->metric->node_count; node++) {
        const ts_pool *pool = pool_at(slack, node);
        double amount = slack->offered[node];
        if (!pool) {
            *worth += amount * x[node];
        } else if (pool->sign * amount <= 0) {
            *worth += amount * (x[node] - pool->sign * pool->level);
        } else if (pool->moved > 0) {
            double z = eagerness(slack, pool, x[node]);
            *worth -= fabs(amount) * slack->temperature * (fmax(z, 0) + log1p(exp(-fabs(z))));
        }
    }
    return TS_OK;
}

static double willingness(const ts_slack *slack, uint32_t node) {
    double moving = slack->demand[node];
    return moving == 0 ? 0 : fabs(moving) * fmax(0, 1 - moving / slack->offered[node]);
}

double ts_slack_curvature(const ts_slack *slack, const double *direction) {
    double curvature = 0;
    for (const ts_pool *pool = slack->pools; pool < slack->pools + slack->pool_count; pool++) {
        double total = 0, sum = 0;
        for (uint32_t i = pool->begin; i < pool->end; i++) {
            total += willingness(slack, slack->choosers[i]);
            sum += willingness(slack, slack->choosers[i]) * direction[slack->choosers[i]];
        }
        for (uint32_t i = pool->begin; total > 0 && i < pool->end; i++) {
            double deviation = direction[slack->choosers[i]] - sum / total;
            curvature += willingness(slack, slack->choosers[i]) * deviation * deviation;
        }
    }
    return curvature / slack->temperature;
}

/* The inverse of the curvature that the model gives a node's link to its parent. */
static double resistance(const ts_metric *metric, uint32_t node) {
    const double softness = 3;
    uint32_t link = metric->tree.link[node];
    double cost = metric->inverse[link] > 0 ? metric->network->up[link] : 0;
    return softness * cost * cost;
}

/* Gaussian elimination from the leaves, of a tree of resistors that leak to ground. */
void ts_slack_ease(const ts_slack *slack, double guess, const double *residual, double *direction) {
    const ts_metric *metric = slack->site->metric;
    const ts_mst *tree = &metric->tree;
    double *leak = slack->leak, *shift = slack->shift;
    for (uint32_t node = 0; node < metric->node_count; node++) {
        leak[node] = willingness(slack, node) / (slack->temperature * guess);
        shift[node] = (residual ? residual[node] / guess : 0) - leak[node] * direction[node];
    }
    for (uint32_t i = metric->node_count; i-- > 0;) {
        uint32_t node = tree->order[i], parent = tree->parent[node];
        if (parent == TS_NONE)
            continue;
        double share = 1 / (1 + resistance(metric, node) * leak[node]);
        leak[parent] += share * leak[node];
        shift[parent] += share * shift[node];
    }
    for (uint32_t i = 0; i < metric->node_count; i++) {
        uint32_t node = tree->order[i], parent = tree->parent[node];
        if (!pool_at(slack, node))
            continue;
        if (parent == TS_NONE)
            shift[node] /= leak[node] + 1 / (metric->total * metric->total);
        else
            shift[node] = (shift[parent] + resistance(metric, node) * shift[node]) /
                          (1 + resistance(metric, node) * leak[node]);
        direction[node] += shift[node];
    }
}

void ts_slack_align(const ts_slack *slack, double scale, double *potential) {
    for (uint32_t node = 0; node < slack->site->metric->node_count; node++) {
        const ts_pool *pool = pool_at(slack, node);
        if (pool)
            potential[node] =
                pool->moved > 0 ? potential[node] - pool->sign * pool->level / scale : 0;
    }
}
