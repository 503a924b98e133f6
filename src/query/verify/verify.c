/* Weak duality: a flow that meets the amounts costs at least the optimum, and potentials that obey
 * every edge give at most the optimum. Every test is written so that a NaN fails it. */
#include "transship_plan.h"

#include "query/verify/audit.h"
#include <float.h>

static ts_code check_status(ts_audit *audit) {
    const ts_result *answer = audit->answer;
    if (!(answer->lower_bound >= 0 && answer->lower_bound <= answer->cost * (1 + SUM_TOLERANCE)))
        return TS_REJECT(audit, "the lower bound %.16g does not lie between 0 and the cost %.16g",
                         answer->lower_bound, answer->cost);
    double gap = answer->cost == 0 ? 0 : answer->cost / answer->lower_bound - 1;
    if (isinf(gap) ? answer->gap != gap : !(fabs(answer->gap - gap) <= GAP_DIGITS * (1 + gap)))
        return TS_REJECT(audit, "the gap is %.16g, not %.16g", gap, answer->gap);
    double allowed = answer->status == TS_OPTIMAL          ? OPTIMAL_GAP
                     : answer->status == TS_WITHIN_EPSILON ? audit->request->epsilon
                                                           : INFINITY;
    if (!(gap <= allowed + 4 * DBL_EPSILON))
        return TS_REJECT(audit, "the gap is %.16g, and the status allows %g", gap, allowed);
    return TS_OK;
}

static ts_code check_all(ts_audit *audit) {
    bool has_potentials = audit->request->want & TS_WANT_POTENTIALS;
    if (!ts_audit_has_flows(audit) && !has_potentials)
        return TS_FAIL(audit->error, TS_ERR_ARGUMENT,
                       "the answer has neither flows nor potentials: include both in the request");
    TS_TRY(ts_audit_amounts(audit));
    if (ts_audit_has_flows(audit))
        TS_TRY(ts_audit_flows(audit));
    if (has_potentials)
        TS_TRY(ts_audit_potentials(audit));
    return check_status(audit);
}

ts_code ts_verify(const ts_graph *graph, const ts_request *request, const ts_result *answer,
                  ts_error *error) {
    ts_audit audit = {.graph = graph, .request = request, .answer = answer, .error = error};
    ts_code code = check_all(&audit);
    ts_arena_free(&audit.arena);
    return code;
}
