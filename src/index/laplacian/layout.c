/* Columns that do not depend on each other are put side by side, sorted by length. */
#include "index/laplacian/approximator.h"

#include "base/error.h"
#include "base/simd.h"
#include "base/sort.h"
#include <string.h>

enum {
    LONGEST_KEY = 1023, /* a sort key has ten bits for a column's length */
};

typedef struct layout {
    const ts_pattern *pattern; /* NULL for Gauss-Seidel */
    const ts_network *network;
    const double *conductance, *leak;
    ts_factor factor;
    uint8_t *width; /* per column: 1 in a strip, more where a panel begins, 0 inside one */
    uint64_t *order;
    uint32_t unit_count;
} layout;

static uint32_t length_of(const layout *work, uint32_t v) {
    return work->pattern ? ts_pattern_length(work->pattern, v)
                         : work->network->first[v + 1] - work->network->first[v];
}

static void find_panels(layout *work) {
    const ts_pattern *pattern = work->pattern;
    for (uint32_t v = 0, end; v < work->network->node_count; v = end) {
        end = v + 1;
        while (pattern && end - v < TS_PANEL_WIDTH && ts_pattern_parent(pattern, end - 1) == end &&
               length_of(work, end - 1) == length_of(work, end) + 1)
            end++;
        bool panel = end - v >= TS_NARROWEST_PANEL;
        memset(work->width + v, !panel, end - v);
        if (panel)
            work->width[v] = (uint8_t)(end - v);
    }
}

/* Orders each window by height in the elimination tree, then by length. */
static bool schedule(ts_arena *scratch, layout *work) {
    uint32_t count = work->network->node_count;
    uint32_t *height = TS_ZEROS(scratch, uint32_t, count);
    for (uint32_t v = 0; height && v < count;) {
        uint32_t first_unit = work->unit_count, window_end = v + TS_LAYOUT_WINDOW;
        for (uint32_t end; v < count && v < window_end; v = end) {
            end = v + work->width[v];
            uint32_t level = 0, length = length_of(work, v);
            for (uint32_t k = v; k < end; k++)
                level = height[k] > level ? height[k] : level;
            uint32_t kind = work->width[v] > 1 || length > LONGEST_KEY ? LONGEST_KEY : length;
            work->order[work->unit_count++] = ts_keyed(level * (LONGEST_KEY + 1) + kind, v);
            uint32_t parent = work->pattern ? ts_pattern_parent(work->pattern, end - 1) : TS_NONE;
            /* The last panel of a window may reach past its end. */
            if (parent != TS_NONE && parent < window_end + TS_PANEL_WIDTH &&
                height[parent] <= level)
                height[parent] = level + 1;
        }
        for (uint32_t k = v; k < count && k < window_end + TS_PANEL_WIDTH; k++)
            height[k] = 0;
        if (!ts_sort_keyed(scratch, work->order + first_unit, work->unit_count - first_unit))
            return false;
    }
    return height;
}

/* Counts the steps, nodes and values, and writes the steps if there is room for them. */
static void plan_steps(const layout *work, ts_approximator *approximator) {
    ts_step last = {.width = TS_NONE};
    approximator->step_count = approximator->node_count = approximator->value_count = 0;
    for (uint32_t unit = 0; unit < work->unit_count; unit++) {
        uint32_t v = (uint32_t)work->order[unit], length = length_of(work, v);
        uint32_t width = work->width[v] > 1 ? work->width[v] : 0;
        if (width) {
            length = (length + TS_SIMD_WIDTH) / TS_SIMD_WIDTH * TS_SIMD_WIDTH;
            approximator->longest = length > approximator->longest ? length : approximator->longest;
        }
        if (width || last.width || last.length != length) {
            last = (ts_step){width, 0, length, approximator->node_count, approximator->value_count};
            approximator->step_count++;
        }
        last.count++;
        if (approximator->steps)
            approximator->steps[approximator->step_count - 1] = last;
        approximator->node_count += width ? length : length + 1;
        approximator->value_count += width ? width * (length + 1) : length + 1;
    }
}

static void write_column(const layout *work, uint32_t v, uint32_t *nodes, float *values) {
    const uint32_t *rows = ts_pattern_rows(work->pattern, v);
    const double *share = work->factor.share + work->pattern->first[v];
    nodes[0] = v;
    values[0] = (float)work->factor.resistance[v];
    for (uint32_t i = 0, length = length_of(work, v); i < length; i++) {
        nodes[i + 1] = rows[i];
        values[i + 1] = (float)share[i];
    }
}

static void write_row(const layout *work, uint32_t v, uint32_t *nodes, float *values) {
    const struct ts_incidence *incident = work->network->incident + work->network->first[v];
    uint32_t length = length_of(work, v);
    double total = work->leak ? work->leak[v] : 0;
    for (uint32_t i = 0; i < length; i++)
        total += work->conductance[incident[i].link];
    nodes[0] = v;
    values[0] = total > 0 ? (float)(1 / total) : 0;
    for (uint32_t i = 0; i < length; i++) {
        nodes[i + 1] = incident[i].node;
        values[i + 1] = (float)(work->conductance[incident[i].link] / total);
    }
}

/* Column k of the matrix is where a unit of current at the panel's node k goes. Rows that only
 * fill the last tile are zero, and name the panel's first node. */
static void write_panel(const layout *work, uint32_t v, ts_step step, uint32_t *nodes,
                        float *values) {
    uint32_t width = step.width, used = length_of(work, v) + 1;
    for (uint32_t i = 0; i < step.length; i++)
        nodes[i] = i && i < used ? ts_pattern_rows(work->pattern, v)[i - 1] : v;
    for (uint32_t k = width; k--;) {
        const double *share = work->factor.share + work->pattern->first[v + k];
        values[step.length * width + k] = (float)work->factor.resistance[v + k];
        for (uint32_t row = 0; row < step.length; row += TS_SIMD_WIDTH) {
            ts_floats *tile = (ts_floats *)(values + row * width), reached;
            for (uint32_t place = 0, i = row; place < TS_SIMD_WIDTH; place++, i++)
                reached[place] = i >= width && i < used ? (float)share[i - k - 1] : (float)(i == k);
            for (uint32_t next = k + 1; next < width; next++)
                reached += (float)share[next - k - 1] * tile[next];
            tile[k] = reached;
        }
    }
}

static ts_code write_steps(const layout *work, ts_stop stop, ts_approximator *approximator) {
    const uint64_t *unit = work->order;
    for (uint32_t s = 0; s < approximator->step_count; s++) {
        ts_step step = approximator->steps[s];
        uint32_t *nodes = approximator->nodes + step.first_node;
        float *values = approximator->values + step.first_value;
        if (s % TS_LAYOUT_STEPS_PER_POLL == 0 && ts_stopped(stop))
            return TS_ERR_STOPPED;
        if (step.width)
            write_panel(work, (uint32_t)*unit++, step, nodes, values);
        for (uint32_t i = 0; !step.width && i < step.count; i++) {
            (work->pattern ? write_column : write_row)(work, (uint32_t)*unit++, nodes, values);
            nodes += step.length + 1;
            values += step.length + 1;
        }
    }
    return TS_OK;
}

ts_code ts_approximator_build(ts_arena *arena, ts_arena *scratch, const ts_pattern *pattern,
                              const ts_network *network, const double *conductance,
                              const double *leak, ts_stop stop, ts_approximator *approximator) {
    ts_mark mark = ts_arena_mark(scratch);
    layout work = {
        .pattern = pattern, .network = network, .conductance = conductance, .leak = leak};
    if (pattern)
        TS_TRY(ts_factor_build(scratch, pattern, network, conductance, leak, stop, &work.factor));
    work.width = TS_NEW(scratch, uint8_t, network->node_count);
    work.order = TS_NEW(scratch, uint64_t, network->node_count);
    if (scratch->failed)
        return TS_ERR_MEMORY;
    find_panels(&work);
    if (!schedule(scratch, &work))
        return TS_ERR_MEMORY;
    *approximator = (ts_approximator){.exact = pattern != NULL};
    plan_steps(&work, approximator);
    approximator->steps = TS_NEW(arena, ts_step, approximator->step_count);
    approximator->nodes = TS_NEW(arena, uint32_t, approximator->node_count);
    approximator->values = TS_NEW(arena, float, approximator->value_count);
    if (arena->failed)
        return TS_ERR_MEMORY;
    plan_steps(&work, approximator);
    ts_code code = write_steps(&work, stop, approximator);
    ts_arena_release(scratch, mark);
    return code;
}

void ts_approximator_store(ts_approximator *approximator, ts_store *store) {
    TS_STORE_VALUE(store, approximator->exact);
    TS_STORE_VALUE(store, approximator->step_count);
    TS_STORE_VALUE(store, approximator->node_count);
    TS_STORE_VALUE(store, approximator->value_count);
    TS_STORE_VALUE(store, approximator->longest);
    TS_STORE_ARRAY(store, approximator->steps, approximator->step_count);
    TS_STORE_ARRAY(store, approximator->nodes, approximator->node_count);
    TS_STORE_ARRAY(store, approximator->values, approximator->value_count);
}
