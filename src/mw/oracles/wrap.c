#include "mw/oracles/wrap.h"

#include "mw/gradient.h"
#include "mw/vector.h"
#include "solve/simplex/cold_start.h"
#include <math.h>
#include <string.h>

typedef struct exact_oracle {
    const ts_network *network;
    ts_arena *scratch;
} exact_oracle;

static ts_code query_exact(void *context, const double *demand, double *potential, ts_stop stop,
                           ts_error *error) {
    const exact_oracle *exact = context;
    ts_mark mark = ts_arena_mark(exact->scratch);
    ts_code code = ts_exact_potentials(exact->scratch, exact->network, demand, stop, potential);
    ts_arena_release(exact->scratch, mark);
    return ts_describe_failure(code, error);
}

ts_code ts_wrap_exact(const ts_mw_env *env, const ts_network *network, ts_oracle *oracle) {
    exact_oracle *exact = TS_NEW(env->arena, exact_oracle, 1);
    if (!exact)
        return TS_ERR_MEMORY;
    *exact = (exact_oracle){network, env->scratch};
    *oracle = (ts_oracle){
        .query = query_exact, .context = exact, .alpha = 1, .alpha_kind = TS_ALPHA_PROVEN};
    return TS_OK;
}

typedef struct emulated_oracle {
    ts_oracle inner;
    double stretch;
    uint32_t node_count;
} emulated_oracle;

static ts_code query_emulated(void *context, const double *demand, double *potential, ts_stop stop,
                              ts_error *error) {
    const emulated_oracle *emulated = context;
    TS_TRY(emulated->inner.query(emulated->inner.context, demand, potential, stop, error));
    ts_vector_scale(potential, 1 / emulated->stretch, emulated->node_count);
    return TS_OK;
}

ts_code ts_wrap_emulator(const ts_mw_env *env, const ts_oracle *inner, double stretch,
                         ts_oracle *oracle) {
    emulated_oracle *emulated = TS_NEW(env->arena, emulated_oracle, 1);
    if (!emulated)
        return TS_ERR_MEMORY;
    *emulated = (emulated_oracle){*inner, stretch, env->gradient->node_count};
    *oracle = (ts_oracle){.query = query_emulated,
                          .context = emulated,
                          .alpha = inner->alpha * stretch,
                          .alpha_kind = inner->alpha_kind};
    return TS_OK;
}

typedef struct linear_oracle {
    const ts_gradient *gradient;
    ts_matrix matrix;
    double alpha;
    double *rows;
} linear_oracle;

/* Leaders stand for their nodes on the way in and out, which keeps free links exactly level. */
static ts_code query_linear(void *context, const double *demand, double *potential, ts_stop stop,
                            ts_error *error) {
    const linear_oracle *linear = context;
    const ts_gradient *gradient = linear->gradient;
    const ts_matrix *matrix = &linear->matrix;
    memset(potential, 0, gradient->node_count * sizeof *potential);
    for (uint32_t node = 0; node < gradient->node_count; node++)
        potential[gradient->leader[node]] += demand[node];
    matrix->multiply(matrix->context, potential, linear->rows);
    if (ts_stopped(stop))
        return TS_FAIL_STOPPED(error);
    for (size_t row = 0; row < matrix->rows; row++)
        linear->rows[row] = ts_vector_sign(linear->rows[row]);
    matrix->multiply_transposed(matrix->context, linear->rows, potential);
    for (uint32_t node = 0; node < gradient->node_count; node++)
        potential[node] = potential[gradient->leader[node]];
    double divisor = fmax(linear->alpha, ts_gradient_width(gradient, potential));
    ts_vector_scale(potential, 1 / divisor, gradient->node_count);
    return TS_OK;
}

ts_code ts_wrap_approximator(const ts_mw_env *env, const ts_matrix *approximator, double alpha,
                             ts_alpha_kind kind, ts_oracle *oracle) {
    linear_oracle *linear = TS_NEW(env->arena, linear_oracle, 1);
    double *rows = TS_NEW(env->arena, double, approximator->rows);
    if (!linear || !rows)
        return TS_ERR_MEMORY;
    *linear = (linear_oracle){env->gradient, *approximator, alpha, rows};
    *oracle =
        (ts_oracle){.query = query_linear, .context = linear, .alpha = alpha, .alpha_kind = kind};
    return TS_OK;
}

/* Something that numbers the nodes otherwise: our node v is its node theirs[v]. */
typedef struct renumbered {
    ts_oracle oracle;
    ts_matrix matrix;
    const uint32_t *theirs;
    uint32_t node_count;
    double *in, *out; /* in their order */
} renumbered;

static renumbered *renumber(const ts_mw_env *env, const uint32_t *theirs) {
    uint32_t nodes = env->gradient->node_count;
    renumbered *other = TS_NEW(env->arena, renumbered, 1);
    double *in = TS_NEW(env->arena, double, nodes), *out = TS_ZEROS(env->arena, double, nodes);
    if (!other || !in || !out)
        return NULL;
    *other = (renumbered){.theirs = theirs, .node_count = nodes, .in = in, .out = out};
    return other;
}

static const double *hand_over(const renumbered *other, const double *ours) {
    for (uint32_t node = 0; node < other->node_count; node++)
        other->in[other->theirs[node]] = ours[node];
    return other->in;
}

static void take_back(const renumbered *other, double *ours) {
    for (uint32_t node = 0; node < other->node_count; node++)
        ours[node] = other->out[other->theirs[node]];
}

static ts_code query_renumbered(void *context, const double *demand, double *potential,
                                ts_stop stop, ts_error *error) {
    const renumbered *other = context;
    if (ts_vector_largest(demand, other->node_count) == INFINITY)
        return TS_FAIL(error, TS_ERR_ARGUMENT, "the demand must be finite");
    /* A user's oracle gets somewhere to write, and need not write there. */
    ts_error cause;
    cause.message[0] = '\0';
    ts_code code = other->oracle.query(other->oracle.context, hand_over(other, demand), other->out,
                                       stop, &cause);
    if (code != TS_OK)
        return TS_FAIL(error, code, "%s", cause.message[0] ? cause.message : "the oracle failed");
    if (ts_vector_largest(other->out, other->node_count) == INFINITY)
        return TS_FAIL(error, TS_ERR_ARGUMENT, "the oracle gave a potential that is not finite");
    take_back(other, potential);
    return TS_OK;
}

static ts_code wrap_renumbered(const ts_mw_env *env, const ts_oracle *inner, const uint32_t *theirs,
                               ts_oracle *oracle) {
    renumbered *other = renumber(env, theirs);
    if (!other)
        return TS_ERR_MEMORY;
    other->oracle = *inner;
    *oracle = (ts_oracle){.query = query_renumbered,
                          .context = other,
                          .alpha = inner->alpha,
                          .alpha_kind = inner->alpha_kind,
                          .name = inner->name};
    return TS_OK;
}

ts_code ts_wrap_for_user(const ts_mw_env *env, const ts_oracle *by_rank, ts_oracle *oracle) {
    return wrap_renumbered(env, by_rank, env->index->topology.rank, oracle);
}

ts_code ts_oracle_check(const ts_oracle *oracle, ts_error *error) {
    if (!oracle || !oracle->query || !(oracle->alpha >= 1 && oracle->alpha < INFINITY))
        return TS_FAIL(error, TS_ERR_ARGUMENT,
                       "an oracle needs a `query` function and a finite `alpha` of at least 1");
    return TS_OK;
}

ts_code ts_wrap_from_user(const ts_mw_env *env, const ts_oracle *by_node, ts_oracle *oracle) {
    TS_TRY(ts_oracle_check(by_node, env->error));
    return wrap_renumbered(env, by_node, env->index->topology.node_at, oracle);
}

static void multiply_renumbered(void *context, const double *per_column, double *per_row) {
    const renumbered *other = context;
    other->matrix.multiply(other->matrix.context, hand_over(other, per_column), per_row);
}

static void transposed_renumbered(void *context, const double *per_row, double *per_column) {
    const renumbered *other = context;
    other->matrix.multiply_transposed(other->matrix.context, per_row, other->out);
    take_back(other, per_column);
}

ts_code ts_wrap_matrix(const ts_mw_env *env, const ts_matrix *by_node, ts_matrix *matrix) {
    renumbered *other = renumber(env, env->index->topology.node_at);
    if (!other)
        return TS_ERR_MEMORY;
    other->matrix = *by_node;
    *matrix = (ts_matrix){by_node->rows, by_node->columns, multiply_renumbered,
                          transposed_renumbered, other};
    return TS_OK;
}
