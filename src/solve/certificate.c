#include "solve/certificate.h"

#include "base/bits.h"
#include "base/numbers.h"
#include "solve/tuning.h"
#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    METHOD_BYTES = 64
};

ts_code ts_certificate_open(const ts_problem *problem, double epsilon, unsigned want,
                            ts_certificate *best) {
    ts_arena *arena = problem->arena;
    uint32_t count = problem->terminals.count, link_count = problem->metric->network.link_count;
    const ts_network *limited = problem->limits ? &problem->limits->network : NULL;
    *best = (ts_certificate){
        .problem = problem,
        .epsilon = epsilon,
        .want = want,
        .cost = count || limited ? INFINITY : 0,
        .added_flow =
            TS_ZEROS(arena, int64_t, limited ? limited->link_count : problem->overlay.link_count),
        .lower_bound = limited ? -INFINITY : 0,
        .potential = TS_ZEROS(arena, double, limited ? limited->node_count : count),
        .stats = {.method = "none", .terminals = count},
        .methods = TS_ZEROS(arena, char, METHOD_BYTES)};
    if (limited ? problem->limits->listing != TS_LIST_ALL
                : want & (TS_WANT_FLOWS | TS_WANT_SHIPMENTS | TS_WANT_ASSUMED))
        best->plan = (ts_plan){ts_bits_new(arena, link_count), TS_NEW(arena, int64_t, link_count)};
    return arena->failed ? TS_ERR_MEMORY : TS_OK;
}

void ts_certificate_note_method(ts_certificate *best, const char *name) {
    size_t used = strlen(best->methods), length = strlen(name);
    if (used >= length && strcmp(best->methods + used - length, name) == 0)
        return;
    (void)snprintf(best->methods + used, METHOD_BYTES - used, "%s%s", used ? "+" : "", name);
    best->stats.method = best->methods;
}

ts_code ts_certificate_record(ts_certificate *best) {
    if (!(best->want & TS_WANT_TRACE))
        return TS_OK;
    if (best->trace_count && best->trace[best->trace_count - 1].round == best->stats.rounds)
        best->trace_count--;
    if (best->trace_count == best->trace_capacity) {
        best->trace_capacity = 2 * best->trace_capacity + 16;
        best->trace = ts_arena_copy(best->problem->arena, best->trace, best->trace_count,
                                    best->trace_capacity, sizeof *best->trace);
        if (!best->trace)
            return TS_ERR_MEMORY;
    }
    best->trace[best->trace_count++] =
        (ts_trace_point){best->stats.rounds, ts_min(best->lower_bound, best->cost), best->cost};
    return TS_OK;
}

double ts_certificate_gap(const ts_certificate *best) {
    if (best->cost <= best->lower_bound)
        return 0;
    if (best->lower_bound > 0)
        return best->cost / best->lower_bound - 1;
    return best->lower_bound < 0 && best->lower_bound > -INFINITY
               ? 1 - best->cost / best->lower_bound
               : INFINITY;
}

bool ts_certificate_holds(const ts_certificate *best) {
    /* The margin covers the rounding of extending the potentials to every node. */
    return ts_certificate_gap(best) <= ts_max(best->epsilon, TS_OPTIMAL_GAP) - TS_OPTIMAL_GAP / 2;
}
