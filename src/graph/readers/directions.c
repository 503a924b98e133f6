#include "graph/readers/directions.h"

#include "graph/readers/columns.h"
#include <stdlib.h>

ts_way ts_way_of_yes(ts_text name) {
    if (ts_column_among(name, "oneway isoneway directed isdirected unidirectional"))
        return TS_WAY_FORWARD;
    bool both =
        ts_column_among(name, "twoway istwoway bothways undirected bidirectional isbidirectional");
    return both ? TS_WAY_BOTH : TS_WAY_UNSAID;
}

/* PostgreSQL writes t and f. As capitals, some maps write them for "to" and "from". */
ts_way ts_way_of(ts_text cell, ts_way yes) {
    if (yes && (ts_text_among(cell, "1 yes true y 1.0 wahr vrai ja oui") ||
                ts_text_equal(cell, ts_text_of("t"))))
        return yes;
    if (yes && (ts_text_among(cell, "0 no false n 0.0 falsch faux nein non") ||
                ts_text_equal(cell, ts_text_of("f"))))
        return yes == TS_WAY_BOTH ? TS_WAY_FORWARD : TS_WAY_BOTH;
    if (ts_column_among(cell, "directed oneway forward unidirectional") || ts_text_is(cell, "->"))
        return TS_WAY_FORWARD;
    if (ts_column_among(cell, "undirected mutual twoway both bothways bidirectional") ||
        ts_text_is(cell, "<->"))
        return TS_WAY_BOTH;
    bool backward = ts_text_is(cell, "<-") ||
                    (yes == TS_WAY_FORWARD && ts_text_among(cell, "-1 reverse backward"));
    return backward ? TS_WAY_BACKWARD : TS_WAY_UNSAID;
}

ts_code ts_mark_last_edge(const ts_builder *builder, ts_list *marks) {
    size_t edge = builder->edges.count - 1;
    if (marks->count <= edge / 8)
        TS_TRY(ts_builder_pad(builder, marks, edge / 8 + 1, "", 1));
    ((uint8_t *)marks->items)[edge / 8] |= (uint8_t)(1U << edge % 8);
    return TS_OK;
}

/* An edge under its lower end. `other` is twice the higher end, plus 1 if the edge leaves that. */
typedef struct row {
    uint32_t edge, other;
} row;

/* The rows between one node and another, for each way. */
typedef struct pair {
    double least[2], most[2];
    bool special; /* a limit or a negative cost would count twice on two-way edges */
} pair;

typedef struct survey {
    ts_builder *builder;
    uint32_t *first; /* of each node's rows */
    row *rows;
    uint8_t *ways; /* by higher end: a bit for each way that the current node's rows run */
    pair *pairs;   /* by higher end, where both are set; only those pages are ever touched */
} survey;

static void sort_rows(const survey *all) {
    const ts_edge *edges = all->builder->edges.items;
    uint32_t count = (uint32_t)all->builder->edges.count;
    for (uint32_t e = 0; e < count; e++)
        all->first[(edges[e].from < edges[e].to ? edges[e].from : edges[e].to) + 2]++;
    for (uint32_t v = 0; v < all->builder->nodes.count; v++)
        all->first[v + 2] += all->first[v + 1];
    for (uint32_t e = 0; e < count; e++) {
        bool down = edges[e].from > edges[e].to;
        uint32_t low = down ? edges[e].to : edges[e].from, high = edges[e].from ^ edges[e].to ^ low;
        all->rows[all->first[low + 1]++] = (row){e, 2 * high + down};
    }
}

static void add_to_pair(const survey *all, row listed) {
    const ts_builder *builder = all->builder;
    const ts_edge_limits *limits = builder->limits.items;
    double cost = ((const ts_edge *)builder->edges.items)[listed.edge].cost;
    pair *both = &all->pairs[listed.other / 2];
    unsigned way = listed.other % 2;
    both->least[way] = cost < both->least[way] ? cost : both->least[way];
    both->most[way] = cost > both->most[way] ? cost : both->most[way];
    both->special = both->special || cost < 0 ||
                    (listed.edge < builder->limits.count && ts_any_limit(limits[listed.edge]));
}

static void settle_by_pair(const survey *all, row listed) {
    const pair *both = &all->pairs[listed.other / 2];
    uint8_t *marks = (uint8_t *)all->builder->assumed.items + listed.edge / 8;
    uint8_t mark = *marks & (uint8_t)(1U << listed.edge % 8);
    *marks ^= mark;
    ts_edge *edge = (ts_edge *)all->builder->edges.items + listed.edge;
    if (mark && !both->special && both->least[0] == both->least[1] &&
        both->most[0] == both->most[1])
        edge->reverse_cost = edge->cost;
}

static void settle_pairs(const survey *all, const row *begin, const row *end) {
    enum {
        BOTH = 3
    };
    bool any = false;
    for (const row *at = begin; at < end; at++)
        if ((all->ways[at->other / 2] |= (uint8_t)(1U << at->other % 2)) == BOTH) {
            all->pairs[at->other / 2] = (pair){{INFINITY, INFINITY}, {-INFINITY, -INFINITY}, false};
            any = true;
        }
    for (const row *at = begin; any && at < end; at++)
        if (all->ways[at->other / 2] == BOTH)
            add_to_pair(all, *at);
    for (const row *at = begin; any && at < end; at++)
        if (all->ways[at->other / 2] == BOTH)
            settle_by_pair(all, *at);
    for (const row *at = begin; at < end; at++)
        all->ways[at->other / 2] = 0;
}

static ts_code settle_listed_ways(ts_builder *builder) {
    size_t nodes = builder->nodes.count;
    survey all = {builder, calloc(nodes + 2, sizeof *all.first),
                  calloc(builder->edges.count, sizeof *all.rows), calloc(nodes, 1),
                  calloc(nodes, sizeof *all.pairs)};
    bool allocated = all.first && all.rows && all.ways && all.pairs;
    if (allocated)
        sort_rows(&all);
    for (size_t v = 0; allocated && v < nodes; v++)
        settle_pairs(&all, all.rows + all.first[v], all.rows + all.first[v + 1]);
    free(all.first);
    free(all.rows);
    free(all.ways);
    free(all.pairs);
    return allocated ? TS_OK : TS_NO_MEMORY(builder->input);
}

ts_code ts_settle_ways(ts_builder *builder, const ts_list *allowed) {
    if (!builder->assumed.count)
        return TS_OK;
    TS_TRY(ts_builder_pad(builder, &builder->assumed, (builder->edges.count + 7) / 8, "", 1));
    TS_TRY(settle_listed_ways(builder));
    ts_edge *edges = builder->edges.items;
    uint8_t *marks = builder->assumed.items;
    bool any = false;
    for (size_t e = 0; e < builder->edges.count; e++) {
        uint8_t mark = marks[e / 8] & (uint8_t)(1U << e % 8);
        bool loop = edges[e].from == edges[e].to;
        if (mark && !(loop && edges[e].cost < 0))
            edges[e].reverse_cost = edges[e].cost;
        bool said = e / 8 < allowed->count && ((const uint8_t *)allowed->items)[e / 8] & mark;
        if (said || loop || edges[e].cost == INFINITY)
            marks[e / 8] ^= mark;
        else
            any = any || mark;
    }
    if (!any)
        ts_list_free(&builder->assumed);
    return TS_OK;
}
