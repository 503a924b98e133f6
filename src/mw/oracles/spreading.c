#include "mw/oracles/spreading.h"

#include "mw/gradient.h"
#include "mw/oracles/ascent.h"
#include "mw/oracles/embedding.h"
#include <math.h>
#include <string.h>
#include <xxhash.h>

/* A station is known by a 128-bit hash, which is a fifth of its size. */
typedef struct row_record {
    XXH128_hash_t key;
    uint32_t next;  /* in its bucket */
    uint32_t entry; /* its latest */
    bool shared;    /* by the columns of several nodes */
} row_record;

typedef struct entry {
    uint32_t row;
    double value; /* the node's share that arrives here, and then that times its onward cost */
} entry;

typedef struct draft {
    const ts_mw_env *env;
    ts_ascent ascent;
    uint32_t top;
    uint32_t *bucket, bucket_count;
    row_record *rows;
    entry *entries;
    uint32_t row_count, entry_count, capacity;
    uint32_t column;     /* the first entry of the node in hand */
    ts_station *visited; /* one per entry of that node */
    ts_station *onward;  /* TS_MAX_FANOUT */
} draft;

static uint32_t row_of(draft *matrix, const ts_station *station) {
    XXH128_hash_t key = XXH3_128bits(station, sizeof *station);
    uint32_t *bucket = &matrix->bucket[key.low64 % matrix->bucket_count];
    for (uint32_t row = *bucket; row != TS_NONE; row = matrix->rows[row].next)
        if (XXH128_isEqual(matrix->rows[row].key, key))
            return row;
    matrix->rows[matrix->row_count] = (row_record){.key = key, .next = *bucket, .entry = TS_NONE};
    return *bucket = matrix->row_count++;
}

static void deliver(draft *matrix, const ts_station *station, double share) {
    uint32_t row = row_of(matrix, station);
    row_record *record = &matrix->rows[row];
    if (record->entry == TS_NONE || record->entry < matrix->column) {
        record->shared = record->entry != TS_NONE;
        record->entry = matrix->entry_count++;
        matrix->entries[record->entry] = (entry){.row = row};
        matrix->visited[record->entry - matrix->column] = *station;
    }
    matrix->entries[record->entry].value += share;
}

/* Stations are met level by level, so each has all its share before it passes it on. */
static void trace_column(draft *matrix, const ts_station *start) {
    static const double origin[TS_MAX_DIMENSION];
    uint32_t dimension = matrix->ascent.dimension;
    matrix->column = matrix->entry_count;
    deliver(matrix, start, 1);
    for (uint32_t i = matrix->column; i < matrix->entry_count; i++) {
        const ts_station *from = &matrix->visited[i - matrix->column];
        if (from->level == matrix->top) {
            matrix->entries[i].value *= ts_embedding_distance(from->at, origin, dimension);
            continue;
        }
        uint32_t count = ts_ascent_step(&matrix->ascent, from, matrix->onward);
        double share = matrix->entries[i].value / count, distance = 0;
        for (uint32_t k = 0; k < count; k++) {
            deliver(matrix, &matrix->onward[k], share);
            distance += ts_embedding_distance(from->at, matrix->onward[k].at, dimension);
        }
        matrix->entries[i].value = share * distance;
    }
}

static bool reserve(draft *matrix, uint32_t more) {
    if (matrix->rows && matrix->entries && matrix->entry_count + more <= matrix->capacity)
        return true;
    ts_arena *scratch = matrix->env->scratch;
    matrix->capacity = matrix->entry_count + more + matrix->bucket_count;
    matrix->rows = ts_arena_copy(scratch, matrix->rows, matrix->row_count, matrix->capacity,
                                 sizeof(row_record));
    matrix->entries = ts_arena_copy(scratch, matrix->entries, matrix->entry_count, matrix->capacity,
                                    sizeof(entry));
    return matrix->rows && matrix->entries;
}

/* Sets first[] to the columns of the draft. */
static ts_code trace_columns(draft *matrix, const ts_embedding *embedding, double unit,
                             uint32_t *first) {
    const ts_mw_env *env = matrix->env;
    uint32_t longest = 1 + matrix->top * matrix->ascent.most_spread;
    matrix->bucket = TS_NONES(env->scratch, matrix->bucket_count);
    matrix->visited = TS_NEW(env->scratch, ts_station, longest);
    matrix->onward = TS_NEW(env->scratch, ts_station, TS_MAX_FANOUT);
    if (env->scratch->failed || !reserve(matrix, longest))
        return TS_ERR_MEMORY;
    for (uint32_t node = 0; node < env->gradient->node_count; node++) {
        if (!reserve(matrix, longest))
            return TS_ERR_MEMORY;
        TS_TRY(ts_mw_poll(env));
        ts_station start = {.component = env->gradient->tree.root[node]};
        for (uint32_t axis = 0; axis < embedding->dimension; axis++)
            start.at[axis] = embedding->coordinates[node * embedding->dimension + axis] / unit;
        trace_column(matrix, &start);
        first[node + 1] = matrix->entry_count;
    }
    return TS_OK;
}

/* The rows that one node has to itself add up to a single row, with no change to |Pd|₁. That is
 * row v for node v, and the shared rows follow. */
static ts_code compress(const draft *matrix, double unit, ts_spreading *spreading) {
    const ts_mw_env *env = matrix->env;
    uint32_t *number = TS_NONES(env->scratch, matrix->row_count);
    size_t most = spreading->node_count + matrix->entry_count;
    for (uint32_t row = 0; row < matrix->row_count; row++)
        most -= !matrix->rows[row].shared;
    spreading->row = TS_NEW(env->arena, uint32_t, most);
    spreading->value = TS_NEW(env->arena, double, most);
    if (!number || !spreading->row || !spreading->value)
        return TS_ERR_MEMORY;
    spreading->row_count = spreading->node_count;
    uint32_t read = 0, written = 0;
    for (uint32_t node = 0; node < spreading->node_count; node++) {
        TS_TRY(ts_mw_poll(env));
        double own = 0;
        for (; read < spreading->first[node + 1]; read++) {
            entry item = matrix->entries[read];
            if (!matrix->rows[item.row].shared) {
                own += item.value;
            } else if (item.value > 0) {
                if (number[item.row] == TS_NONE)
                    number[item.row] = spreading->row_count++;
                spreading->row[written] = number[item.row];
                spreading->value[written++] = unit * item.value;
            }
        }
        spreading->row[written] = node;
        spreading->value[written++] = unit * own;
        spreading->first[node + 1] = written;
    }
    return TS_OK;
}

/* In units of the cheapest link. No distance exceeds the cost of the whole spanning tree. */
static double span_of(const ts_gradient *gradient) {
    double span = 1;
    for (uint32_t node = 0; node < gradient->node_count; node++)
        if (gradient->tree.link[node] != TS_NONE)
            span += gradient->network->up[gradient->tree.link[node]] / gradient->cheapest;
    return span;
}

static double expected_entries(const ts_gradient *gradient, const ts_ascent *ascent) {
    return (double)gradient->node_count * ts_ascent_top(ascent, span_of(gradient)) *
           ascent->usual_spread;
}

ts_code ts_spreading_admit(const ts_mw_env *env, ts_spreading_rule rule, const char *name) {
    const ts_gradient *gradient = env->gradient;
    if (log2(span_of(gradient)) > TS_MOST_SPAN_BITS)
        return ts_embedding_refuse(env);
    ts_ascent ascent = ts_ascent_plan(rule, gradient->node_count, 0);
    double entries = expected_entries(gradient, &ascent);
    if (entries <= TS_MOST_SPREADING_ENTRIES)
        return TS_OK;
    return TS_FAIL(env->error, TS_ERR_UNSUPPORTED,
                   "the oracle \"%s\" is too large for this graph: its matrix would have about "
                   "%.0f entries, and the limit is %d; use the oracle %s\"mst\" or \"spanner\"",
                   name, entries, TS_MOST_SPREADING_ENTRIES,
                   env->index->topology.factored ? "\"electrical\", " : "");
}

ts_code ts_spreading_build(const ts_mw_env *env, ts_spreading_rule rule, uint64_t seed,
                           ts_spreading *spreading) {
    uint32_t nodes = env->gradient->node_count;
    draft matrix = {.env = env, .ascent = ts_ascent_plan(rule, nodes, ~seed)};
    matrix.bucket_count = (uint32_t)expected_entries(env->gradient, &matrix.ascent) + 1;
    ts_mark mark = ts_arena_mark(env->scratch);
    ts_embedding embedding;
    TS_TRY(ts_embedding_build(env, matrix.ascent.dimension, seed, &embedding));
    *spreading = (ts_spreading){.node_count = nodes, .checked = embedding.checked};
    spreading->first = TS_ZEROS(env->arena, uint32_t, nodes + 1);
    if (!spreading->first)
        return TS_ERR_MEMORY;
    /* Reaching the finest level then costs about as much as the cheapest link may have grown to. */
    double unit = env->gradient->cheapest * embedding.expansion / embedding.dimension;
    matrix.top = ts_ascent_top(&matrix.ascent, embedding.extent / unit);
    TS_TRY(trace_columns(&matrix, &embedding, unit, spreading->first));
    ts_code code = compress(&matrix, unit, spreading);
    ts_arena_release(env->scratch, mark);
    return code;
}

static void multiply(void *context, const double *demand, double *per_row) {
    const ts_spreading *matrix = context;
    memset(per_row, 0, matrix->row_count * sizeof *per_row);
    for (uint32_t node = 0; node < matrix->node_count; node++) {
        double amount = demand[node];
        for (uint32_t i = matrix->first[node]; amount != 0 && i < matrix->first[node + 1]; i++)
            per_row[matrix->row[i]] += amount * matrix->value[i];
    }
}

static void multiply_transposed(void *context, const double *per_row, double *potential) {
    const ts_spreading *matrix = context;
    for (uint32_t node = 0; node < matrix->node_count; node++) {
        double sum = 0;
#pragma omp simd reduction(+ : sum)
        for (size_t i = matrix->first[node]; i < matrix->first[node + 1]; i++)
            sum += per_row[matrix->row[i]] * matrix->value[i];
        potential[node] = sum;
    }
}

ts_matrix ts_spreading_matrix(const ts_spreading *spreading) {
    return (ts_matrix){spreading->row_count, spreading->node_count, multiply, multiply_transposed,
                       (void *)spreading};
}
