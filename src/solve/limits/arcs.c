#include "solve/limits/arcs.h"

#include "base/bits.h"
#include "base/error.h"
#include "solve/tuning.h"

typedef struct lister {
    const ts_problem *problem;
    ts_limits *limits;
    ts_arc_limits *arcs;
    uint32_t *inlet;  /* per node of the graph: its inlet or its rank */
    uint64_t *placed; /* per direction of an edge: whether a link of the metric took it */
    size_t unplaced;  /* at least as many as the arcs that are still to list */
    bool minimums;
    size_t steps;
} lister;

typedef struct arc {
    uint32_t edge, tail, head;
    double cost, capacity, minimum;
} arc;

static inline ts_listing first_listing(const ts_edge_view *view, ts_limited_edge own) {
    bool forwards = own.edge.cost < INFINITY, backwards = own.edge.reverse_cost < INFINITY;
    if ((forwards && (own.edge.cost < 0 || own.limits.minimum > 0 ||
                      ts_node_capacity(view, own.edge.to) < INFINITY)) ||
        (backwards &&
         (own.edge.reverse_cost < 0 || ts_node_capacity(view, own.edge.from) < INFINITY)))
        return TS_LIST_UNAVOIDABLE;
    return (forwards && own.limits.capacity < INFINITY) ||
                   (backwards && own.limits.reverse_capacity < INFINITY)
               ? TS_LIST_LIMITED
               : TS_LIST_ALL;
}

/* The edges that need a look: none if the graph and the request leave them plain. */
static uint32_t edges_in_question(const ts_edge_view *view) {
    return view->limits || view->change_of || view->node_capacity || view->graph->negative_costs
               ? view->graph->edge_count
               : 0;
}

void ts_count_listed(const ts_edge_view *view, ts_listing least, size_t enough,
                     size_t counts[TS_LIST_ALL]) {
    size_t first[TS_LIST_ALL + 1] = {0};
    for (uint32_t e = 0, end = edges_in_question(view);
         e < end && first[0] + (least ? first[1] : 0) <= enough; e++)
        first[first_listing(view, ts_edge_view_at(view, e))]++;
    counts[TS_LIST_UNAVOIDABLE] = first[TS_LIST_UNAVOIDABLE];
    counts[TS_LIST_LIMITED] = first[TS_LIST_UNAVOIDABLE] + first[TS_LIST_LIMITED];
}

/* Its cost is INFINITY if it is closed. A loop has only one arc. */
static inline arc arc_of(const lister *work, uint32_t edge, bool backwards) {
    ts_limited_edge own = ts_edge_view_at(&work->limits->view, edge);
    const uint32_t *rank = work->problem->index->topology.rank;
    if (!backwards)
        return (arc){edge,          rank[own.edge.from], work->inlet[own.edge.to],
                     own.edge.cost, own.limits.capacity, own.limits.minimum};
    return (arc){edge,
                 rank[own.edge.to],
                 work->inlet[own.edge.from],
                 own.edge.from == own.edge.to && own.edge.cost < INFINITY ? INFINITY
                                                                          : own.edge.reverse_cost,
                 own.limits.reverse_capacity,
                 0};
}

static inline uint32_t add_closed_link(const lister *work, uint32_t one, uint32_t other) {
    ts_network *network = &work->limits->network;
    uint32_t link = ts_network_append(network, one < other ? one : other, one < other ? other : one,
                                      INFINITY, INFINITY);
    network->up_edge[link] = network->down_edge[link] = TS_NONE;
    work->arcs->capacity[2 * link] = work->arcs->capacity[2 * link + 1] = 0;
    return link;
}

static inline void open_crossing(const lister *work, uint32_t link, arc own) {
    ts_network *network = &work->limits->network;
    bool down = own.tail > own.head;
    double *const costs[2] = {network->up, network->down};
    uint32_t *const edges[2] = {network->up_edge, network->down_edge};
    costs[down][link] = own.cost;
    edges[down][link] = own.edge;
    work->arcs->capacity[2 * link + down] = own.capacity;
    if (own.minimum > 0 && work->arcs->minimum)
        work->arcs->minimum[2 * link + down] = own.minimum;
    work->limits->negative |= own.cost < 0;
}

static inline void add_arc(const lister *work, arc own) {
    open_crossing(work, add_closed_link(work, own.tail, own.head), own);
}

/* The links' edges are strewn over the graph's arrays. */
static inline void expect_edge(const ts_edge_view *view, uint32_t edge) {
    if (edge == TS_NONE)
        return;
    __builtin_prefetch(&view->graph->edges[edge]);
    __builtin_prefetch(&view->graph->edges[edge].reverse_cost);
    if (view->limits) {
        __builtin_prefetch(&view->limits[edge]);
        __builtin_prefetch(&view->limits[edge].minimum);
    }
}

/* The metric's links keep their numbers, so that the factor serves. Two arcs share one only if its
 * cost is then convex. */
static ts_code fill_metric_links(lister *work) {
    const ts_network *links = &work->problem->index->metric.network;
    const ts_edge *edges = work->limits->view.graph->edges;
    const uint32_t *rank = work->problem->index->topology.rank;
    for (uint32_t link = 0; link < links->link_count; link++, work->steps += TS_MISS_STEPS) {
        if (ts_stop_due(work->problem->stop, &work->steps))
            return TS_ERR_STOPPED;
        for (uint32_t ahead = 2 * (link + TS_LINKS_AHEAD), end = ahead + 2;
             ahead < end && ahead < 2 * links->link_count; ahead++)
            expect_edge(&work->limits->view, ts_crossing_edge(links, ahead));
        add_closed_link(work, links->low[link], links->high[link]);
        for (uint32_t crossing = 2 * link; crossing < 2 * link + 2; crossing++) {
            uint32_t edge = ts_crossing_edge(links, crossing),
                     head = ts_crossing_end(links, crossing);
            if (edge == TS_NONE)
                continue;
            bool backwards = rank[edges[edge].from] == head;
            arc own = arc_of(work, edge, backwards);
            if (own.cost == INFINITY || own.head != head ||
                own.cost + work->limits->network.up[link] < 0)
                continue;
            open_crossing(work, link, own);
            ts_bits_add(work->placed, 2 * edge + backwards);
            work->unplaced--;
        }
    }
    return TS_OK;
}

static ts_code list_edges(lister *work, ts_edge_change *closures, size_t *closure_count) {
    const ts_limits *limits = work->limits;
    bool all = limits->listing == TS_LIST_ALL;
    uint32_t end = all ? limits->view.graph->edge_count : edges_in_question(&limits->view);
    for (uint32_t e = 0; e < end && work->unplaced; e++, work->steps += TS_EDGE_STEPS) {
        if (ts_stop_due(work->problem->stop, &work->steps))
            return TS_ERR_STOPPED;
        if (!all &&
            first_listing(&limits->view, ts_edge_view_at(&limits->view, e)) > limits->listing)
            continue;
        if (!all)
            closures[(*closure_count)++] = (ts_edge_change){e, INFINITY};
        for (unsigned backwards = 0; backwards < 2; backwards++) {
            if ((all && ts_bits_has(work->placed, 2 * e + backwards)) ||
                (backwards && limits->view.graph->edges[e].reverse_cost == INFINITY))
                continue;
            arc own = arc_of(work, e, backwards);
            if (own.cost < INFINITY)
                add_arc(work, own);
        }
    }
    return TS_OK;
}

static bool number_inlets(lister *work) {
    const ts_edge_view *view = &work->limits->view;
    uint32_t count = view->graph->node_count;
    work->inlet = work->problem->index->topology.rank;
    if (!view->node_capacity)
        return true;
    work->inlet =
        ts_arena_copy(work->problem->scratch, work->inlet, count, count, sizeof(uint32_t));
    for (uint32_t v = 0; work->inlet && v < count; v++)
        if (view->node_capacity[v] < INFINITY)
            work->inlet[v] = work->limits->network.node_count++;
    return work->inlet;
}

static void list_added_links(const lister *work) {
    ts_limits *limits = work->limits;
    const ts_request *request = limits->request;
    const uint32_t *rank = work->problem->index->topology.rank;
    const double *capacity = limits->view.node_capacity;
    limits->first_inlet_link = limits->network.link_count;
    for (uint32_t v = 0; capacity && v < limits->view.graph->node_count; v++)
        if (capacity[v] < INFINITY)
            add_arc(work, (arc){v, work->inlet[v], rank[v], 0, capacity[v], 0});
    limits->first_entry_link = limits->network.link_count;
    if (!ts_amounts_may_stay(request))
        return;
    limits->supply_node = limits->unmet_node = limits->network.node_count++;
    if (limits->maximizes)
        limits->unmet_node = limits->network.node_count++;
    for (uint32_t i = 0; i < ts_entry_count(request); i++) {
        ts_entry entry = ts_entry_at(request, i);
        if (entry.amount > 0 && entry.price < INFINITY)
            add_arc(work, (arc){i, entry.supplies ? limits->supply_node : limits->unmet_node,
                                rank[entry.node], entry.price, entry.amount, 0});
    }
}

static void count_arcs(lister *work, size_t edge_count) {
    const ts_limits *limits = work->limits;
    const ts_graph *graph = limits->view.graph;
    work->unplaced = limits->listing == TS_LIST_ALL ? graph->direction_count : 2 * edge_count;
    work->minimums = limits->view.limits && graph->minimums;
    for (size_t i = 0; i < limits->request->limit_count; i++)
        work->minimums |= limits->request->limits[i].minimum > 0;
}

/* Room for every link that there could be, most of which is never touched. */
static ts_code reserve_links(const lister *work) {
    const ts_problem *problem = work->problem;
    ts_limits *limits = work->limits;
    ts_network *network = &limits->network;
    size_t most = network->node_count - limits->first_added + 1 +
                  (ts_amounts_may_stay(limits->request) ? ts_entry_count(limits->request) : 0);
    most += work->unplaced +
            (limits->keeps_metric_links ? problem->index->metric.network.link_count : 0);
    if (most >= TS_NONE / 4)
        return TS_ERR_TOO_LARGE;
    network->up_edge = TS_NEW(problem->arena, uint32_t, most);
    network->down_edge = TS_NEW(problem->arena, uint32_t, most);
    work->arcs->capacity = TS_NEW(problem->scratch, double, 2 * most);
    work->arcs->minimum = work->minimums ? TS_ZEROS(problem->scratch, double, 2 * most) : NULL;
    return ts_network_reserve(problem->arena, network, (uint32_t)most) && !problem->scratch->failed
               ? TS_OK
               : TS_ERR_MEMORY;
}

ts_code ts_list_arcs(const ts_problem *problem, ts_arc_limits *arcs, ts_changes *closures) {
    ts_limits *limits = problem->limits;
    const ts_request *request = limits->request;
    const ts_graph *graph = limits->view.graph;
    bool all = limits->listing == TS_LIST_ALL;
    size_t counts[TS_LIST_ALL + 1] = {[TS_LIST_ALL] = graph->edge_count};
    if (!all)
        ts_count_listed(&limits->view, limits->listing, SIZE_MAX, counts);
    limits->network = (ts_network){.node_count = graph->node_count};
    limits->first_added = graph->node_count;
    limits->supply_node = limits->unmet_node = TS_NONE;
    limits->negative = false;
    const ts_network *links = &problem->index->metric.network;
    const ts_topology *topology = &problem->index->topology;
    bool sparse =
        all && links->link_count && links->link_count / TS_DENSE_SIMPLEX_LINKS <= links->node_count;
    limits->uses_factor =
        sparse && topology->factored &&
        topology->pattern.entry_count / TS_FACTOR_ENTRIES_PER_LINK <= links->link_count;
    limits->keeps_metric_links =
        limits->uses_factor ||
        (sparse && graph->direction_count > links->link_count + links->link_count / 2);
    lister work = {.problem = problem,
                   .limits = limits,
                   .arcs = arcs,
                   .placed = ts_bits_new(problem->scratch, all ? 2 * graph->edge_count : 0)};
    size_t kept = all ? 0 : request->change_count;
    ts_edge_change *changes =
        ts_arena_copy(problem->scratch, request->changes, kept,
                      all ? 0 : kept + counts[limits->listing], sizeof *changes);
    if (problem->scratch->failed || !number_inlets(&work))
        return TS_ERR_MEMORY;
    count_arcs(&work, counts[limits->listing]);
    TS_TRY(reserve_links(&work));
    if (limits->keeps_metric_links)
        TS_TRY(fill_metric_links(&work));
    TS_TRY(list_edges(&work, changes, &kept));
    list_added_links(&work);
    if (limits->keeps_metric_links && limits->network.link_count == links->link_count &&
        limits->network.node_count == links->node_count) {
        limits->network.first = links->first;
        limits->network.incident = links->incident;
    }
    *closures = (ts_changes){graph, changes, kept};
    return TS_OK;
}
