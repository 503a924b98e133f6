#include "mw/choice.h"

#include "mw/gradient.h"
#include "solve/tuning.h"
#include <math.h>

typedef struct ts_group {
    uint32_t begin, end; /* its choosers */
    double sign;         /* of their amounts */
    double stock, moved; /* their total, and the other side's */
    double level;        /* the sign · x at which a chooser moves half */
} ts_group;

static ts_group *group_at(const ts_choice *choice, uint32_t node) {
    uint32_t group = choice->group_of[choice->env->gradient->tree.root[node]];
    return group == TS_NONE ? NULL : &choice->groups[group];
}

/* A group for each component that has added links, in the order of their roots. */
static ts_code find_groups(ts_choice *choice, const ts_problem *problem) {
    const ts_mw_env *env = choice->env;
    const ts_overlay *overlay = &problem->overlay;
    uint32_t nodes = env->gradient->node_count;
    ts_mark mark = ts_arena_mark(env->scratch);
    int *side = TS_ZEROS(env->scratch, int, nodes); /* per root */
    choice->groups = TS_ZEROS(env->arena, ts_group, overlay->link_count);
    if (!side || !choice->groups)
        return TS_ERR_MEMORY;
    for (uint32_t i = 0; i < overlay->link_count; i++) {
        ts_added_link link = overlay->links[i];
        side[env->gradient->tree.root[problem->terminals.node[link.terminal]]] =
            overlay->nodes[link.node].side;
    }
    for (uint32_t root = 0; root < nodes; root++) {
        choice->group_of[root] = side[root] ? choice->group_count : TS_NONE;
        if (side[root])
            choice->groups[choice->group_count++].sign = side[root];
    }
    ts_arena_release(env->scratch, mark);
    return TS_OK;
}

static void list_choosers(ts_choice *choice) {
    uint32_t nodes = choice->env->gradient->node_count, listed = 0;
    for (uint32_t node = 0; node < nodes; node++) {
        ts_group *group = group_at(choice, node);
        if (!group)
            continue;
        bool chooses = group->sign * choice->offered[node] > 0;
        *(chooses ? &group->stock : &group->moved) += fabs(choice->offered[node]);
        group->end += chooses;
    }
    for (ts_group *group = choice->groups; group < choice->groups + choice->group_count; group++) {
        group->begin = listed;
        listed += group->end;
        group->end = group->begin;
    }
    for (uint32_t node = 0; node < nodes; node++) {
        ts_group *group = group_at(choice, node);
        choice->demand[node] = choice->offered[node];
        if (group && group->sign * choice->offered[node] > 0) {
            choice->choosers[group->end++] = node;
            choice->demand[node] *= group->moved / group->stock;
        }
        choice->moved += fabs(choice->demand[node]) / 2;
    }
}

ts_code ts_choice_open(const ts_mw_env *env, const ts_problem *problem, const double *offered,
                       ts_choice *choice) {
    uint32_t nodes = env->gradient->node_count;
    *choice = (ts_choice){.env = env, .offered = offered};
    choice->demand = TS_NEW(env->arena, double, nodes);
    choice->group_of = TS_NEW(env->arena, uint32_t, nodes);
    choice->choosers = TS_NEW(env->arena, uint32_t, nodes);
    choice->leak = TS_NEW(env->arena, double, nodes);
    choice->shift = TS_NEW(env->arena, double, nodes);
    if (env->arena->failed)
        return TS_ERR_MEMORY;
    TS_TRY(find_groups(choice, problem));
    TS_TRY(ts_mw_poll(env));
    list_choosers(choice);
    return ts_mw_poll(env);
}

static double eagerness(const ts_choice *choice, const ts_group *group, double x) {
    return (group->level - group->sign * x) / choice->temperature;
}

/* Sets the choosers' demand at the group's level. Returns their total, and its derivative. */
static double share_out(ts_choice *choice, const ts_group *group, const double *x, double *rate) {
    double total = 0;
    *rate = 0;
    for (uint32_t i = group->begin; i < group->end; i++) {
        uint32_t node = choice->choosers[i];
        double share = 1 / (1 + exp(-eagerness(choice, group, x[node])));
        choice->demand[node] = share * choice->offered[node];
        total += fabs(choice->demand[node]);
        *rate += fabs(choice->demand[node]) * (1 - share) / choice->temperature;
    }
    return total;
}

/* Newton's method from the last level, with bisection where it would leave the bracket. */
static ts_code find_level(ts_choice *choice, ts_group *group, const double *x, size_t *steps) {
    double even =
        log(group->moved / fmax(group->stock - group->moved, ldexp(group->moved, -TS_UNIT_BITS)));
    double low = INFINITY, high = -INFINITY, total = 0, rate;
    for (uint32_t i = group->begin; i < group->end; i++) {
        double level = group->sign * x[choice->choosers[i]] + even * choice->temperature;
        low = level < low ? level : low;
        high = level > high ? level : high;
    }
    double next = group->level;
    for (int step = 0; step < TS_MW_LEVEL_STEPS; step++) {
        group->level = next > low && next < high ? next : (low + high) / 2;
        total = share_out(choice, group, x, &rate);
        *steps += TS_MW_EXPONENTIAL_STEPS * (size_t)(group->end - group->begin);
        if (ts_stop_due(choice->env->stop, steps))
            return TS_ERR_STOPPED;
        if (fabs(total - group->moved) <= TS_MW_LEVEL_TOLERANCE * group->moved ||
            group->level <= low || group->level >= high)
            break;
        *(total < group->moved ? &low : &high) = group->level;
        next = group->level - (total - group->moved) / rate;
    }
    for (uint32_t i = group->begin; total > 0 && i < group->end; i++)
        choice->demand[choice->choosers[i]] *= group->moved / total;
    return TS_OK;
}

ts_code ts_choice_choose(ts_choice *choice, const double *x, double *worth) {
    size_t steps = 0;
    for (ts_group *group = choice->groups; group < choice->groups + choice->group_count; group++)
        if (group->moved > 0)
            TS_TRY(find_level(choice, group, x, &steps));
    TS_TRY(ts_mw_poll(choice->env));
    *worth = 0;
    for (uint32_t node = 0; node < choice->env->gradient->node_count; node++) {
        const ts_group *group = group_at(choice, node);
        double amount = choice->offered[node];
        if (!group) {
            *worth += amount * x[node];
        } else if (group->sign * amount <= 0) {
            *worth += amount * (x[node] - group->sign * group->level);
        } else if (group->moved > 0) {
            double z = eagerness(choice, group, x[node]);
            *worth -= fabs(amount) * choice->temperature * (fmax(z, 0) + log1p(exp(-fabs(z))));
        }
    }
    return TS_OK;
}

static double willingness(const ts_choice *choice, uint32_t node) {
    double moving = choice->demand[node];
    return moving == 0 ? 0 : fabs(moving) * fmax(0, 1 - moving / choice->offered[node]);
}

double ts_choice_curvature(const ts_choice *choice, const double *direction) {
    double curvature = 0;
    for (const ts_group *group = choice->groups; group < choice->groups + choice->group_count;
         group++) {
        double total = 0, sum = 0;
        for (uint32_t i = group->begin; i < group->end; i++) {
            total += willingness(choice, choice->choosers[i]);
            sum += willingness(choice, choice->choosers[i]) * direction[choice->choosers[i]];
        }
        for (uint32_t i = group->begin; total > 0 && i < group->end; i++) {
            double deviation = direction[choice->choosers[i]] - sum / total;
            curvature += willingness(choice, choice->choosers[i]) * deviation * deviation;
        }
    }
    return curvature / choice->temperature;
}

/* The inverse of the curvature that the model gives a node's link to its parent. */
static double resistance(const ts_gradient *gradient, uint32_t node) {
    uint32_t link = gradient->tree.link[node];
    double cost = gradient->inverse[link] > 0 ? gradient->network->up[link] : 0;
    return TS_MW_SOFTNESS * cost * cost;
}

/* Gaussian elimination from the leaves, of a tree of resistors that leak to ground. */
void ts_choice_ease(const ts_choice *choice, double guess, const double *residual,
                    double *direction) {
    const ts_gradient *gradient = choice->env->gradient;
    const ts_mst *tree = &gradient->tree;
    double *leak = choice->leak, *shift = choice->shift;
    for (uint32_t node = 0; node < gradient->node_count; node++) {
        leak[node] = willingness(choice, node) / (choice->temperature * guess);
        shift[node] = (residual ? residual[node] / guess : 0) - leak[node] * direction[node];
    }
    for (uint32_t i = gradient->node_count; i-- > 0;) {
        uint32_t node = tree->order[i], parent = tree->parent[node];
        if (parent == TS_NONE)
            continue;
        double share = 1 / (1 + resistance(gradient, node) * leak[node]);
        leak[parent] += share * leak[node];
        shift[parent] += share * shift[node];
    }
    for (uint32_t i = 0; i < gradient->node_count; i++) {
        uint32_t node = tree->order[i], parent = tree->parent[node];
        if (!group_at(choice, node))
            continue;
        if (parent == TS_NONE)
            shift[node] /= leak[node] + 1 / (gradient->total * gradient->total);
        else
            shift[node] = (shift[parent] + resistance(gradient, node) * shift[node]) /
                          (1 + resistance(gradient, node) * leak[node]);
        direction[node] += shift[node];
    }
}

void ts_choice_align(const ts_choice *choice, double scale, double *potential) {
    for (uint32_t node = 0; node < choice->env->gradient->node_count; node++) {
        const ts_group *group = group_at(choice, node);
        if (group)
            potential[node] =
                group->moved > 0 ? potential[node] - group->sign * group->level / scale : 0;
    }
}
