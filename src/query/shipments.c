/* Each supply walks down the flows, taking at every node the first outlet that has room: the
 * node's own demand or a flow that leaves it. Every walk fills an outlet or empties its supply.
 *
 * Real flows are conserved only to their last bit. So a node's largest outlet comes last and takes
 * whatever arrives: no walk meets a dead end, and rounding lands where it matters least. */
#include "base/error.h"
#include "base/numbering.h"
#include "solve/workspace.h"
#include <math.h>

enum {
    POLL_STEPS = 1 << 14
};

/* The share of a real amount that may be rounding. */
#define DUST 0x1p-50

typedef struct outlet {
    long double room;
    double amount, unit_cost;
    uint32_t to;   /* TS_NONE for a node's own demand */
    uint32_t next; /* of the same node; TS_NONE for its largest */
} outlet;

typedef struct junction {
    long double net; /* what leaves less what arrives */
    double traffic;  /* what leaves plus what arrives */
    uint32_t first, largest;
} junction;

typedef struct splitter {
    ts_numbering nodes;
    junction *junctions;
    outlet *outlets;
    uint32_t outlet_count;
    double dust;     /* 0 when the amounts are exact */
    uint32_t *taken; /* the outlets of the current walk */
    ts_shipment *shipments;
    size_t shipment_count;
} splitter;

static void add_outlet(splitter *split, junction *at, uint32_t to, double amount, double cost) {
    uint32_t added = split->outlet_count++;
    outlet *outlets = split->outlets;
    outlets[added] = (outlet){amount, amount, cost, to, TS_NONE};
    if (at->first == TS_NONE) {
        at->first = at->largest = added;
    } else if (amount > outlets[at->largest].amount) {
        outlets[at->largest].next = added;
        at->largest = added;
    } else {
        outlets[added].next = at->first;
        at->first = added;
    }
}

static uint32_t junction_of(splitter *split, uint32_t node) {
    uint32_t known = split->nodes.count, number = ts_number_of(&split->nodes, node);
    if (number == known)
        split->junctions[number] = (junction){.first = TS_NONE};
    return number;
}

static bool connect_flows(splitter *split, const ts_result *result, ts_stop stop) {
    for (size_t i = 0; i < result->flow_count; i++) {
        if (i % POLL_STEPS == POLL_STEPS - 1 && ts_stopped(stop))
            return false;
        ts_flow flow = result->flows[i];
        junction *from = &split->junctions[junction_of(split, flow.from)];
        uint32_t to = junction_of(split, flow.to);
        add_outlet(split, from, to, flow.amount, flow.unit_cost);
        from->net += flow.amount;
        from->traffic += flow.amount;
        split->junctions[to].net -= flow.amount;
        split->junctions[to].traffic += flow.amount;
        if (flow.amount > 0x1p53 || flow.amount != floor(flow.amount))
            split->dust = DUST;
    }
    for (uint32_t v = 0; v < split->nodes.count; v++) {
        junction *at = &split->junctions[v];
        if (fabsl(at->net) <= split->dust * at->traffic)
            at->net = 0;
        else if (at->net < 0)
            add_outlet(split, at, TS_NONE, (double)-at->net, 0);
    }
    return true;
}

/* Fills `taken`, returns its length, and lowers `amount` to what fits through. */
static size_t walk(splitter *split, uint32_t source, double *amount) {
    size_t length = 0;
    for (uint32_t v = source; v != TS_NONE;) {
        junction *at = &split->junctions[v];
        const outlet *way = &split->outlets[at->first];
        while (way->next != TS_NONE && way->room <= split->dust * way->amount) {
            at->first = way->next;
            way = &split->outlets[at->first];
        }
        if (way->next != TS_NONE && way->room < *amount)
            *amount = (double)way->room;
        split->taken[length++] = at->first;
        v = way->to;
    }
    return length;
}

static void ship(splitter *split, uint32_t source, double amount, uint32_t *path, size_t length) {
    ts_shipment *shipment = &split->shipments[split->shipment_count++];
    *shipment = (ts_shipment){
        .from = split->nodes.node[source], .amount = amount, .path = path, .path_length = length};
    long double unit_cost = 0;
    uint32_t v = source;
    for (size_t i = 0; i < length; i++) {
        outlet *way = &split->outlets[split->taken[i]];
        shipment->to = path[i] = split->nodes.node[v];
        way->room -= amount;
        unit_cost += way->unit_cost;
        v = way->to;
    }
    shipment->cost = (double)(unit_cost * amount);
}

static ts_code ship_all(splitter *split, ts_arena *arena, uint64_t max_path_nodes, ts_stop stop,
                        ts_error *error) {
    uint64_t path_nodes = 0, next_poll = POLL_STEPS;
    for (uint32_t source = 0; source < split->nodes.count; source++) {
        long double left = split->junctions[source].net, negligible = split->dust * left;
        while (left > 0 && left > negligible) {
            double amount = (double)left;
            size_t length = walk(split, source, &amount);
            path_nodes += length;
            if (max_path_nodes && path_nodes > max_path_nodes)
                return TS_FAIL(error, TS_ERR_TOO_LARGE, "the shipments' paths are too long");
            if (path_nodes >= next_poll) {
                next_poll = path_nodes + POLL_STEPS;
                if (ts_stopped(stop))
                    return TS_FAIL_STOPPED(error);
            }
            uint32_t *path = TS_NEW(arena, uint32_t, length);
            if (!path)
                return TS_FAIL_MEMORY(error);
            ship(split, source, amount, path, length);
            left -= amount;
        }
    }
    return TS_OK;
}

static ts_code split_flows(ts_workspace *workspace, uint64_t max_path_nodes, ts_stop stop,
                           ts_result *result, ts_error *error) {
    ts_arena *scratch = &workspace->scratch;
    size_t flows = result->flow_count, nodes = workspace->index->graph->node_count;
    nodes = 2 * flows < nodes ? 2 * flows : nodes;
    splitter split = {
        .nodes = ts_numbering_new(scratch, nodes),
        .junctions = TS_NEW(scratch, junction, nodes),
        .outlets = TS_NEW(scratch, outlet, flows + nodes),
        .taken = TS_NEW(scratch, uint32_t, nodes),
        /* One for each supply, and one for each outlet that is not its node's largest. */
        .shipments = TS_NEW(&workspace->arena, ts_shipment, flows + nodes),
    };
    if (scratch->failed || !split.shipments)
        return TS_FAIL_MEMORY(error);
    if (!connect_flows(&split, result, stop))
        return TS_FAIL_STOPPED(error);
    TS_TRY(ship_all(&split, &workspace->arena, max_path_nodes, stop, error));
    result->shipments = split.shipments;
    result->shipment_count = split.shipment_count;
    return TS_OK;
}

ts_code ts_split_shipments(ts_workspace *workspace, uint64_t max_path_nodes, ts_stop stop,
                           ts_result *result, ts_error *error) {
    ts_mark mark = ts_arena_mark(&workspace->scratch);
    ts_code code = split_flows(workspace, max_path_nodes, stop, result, error);
    ts_arena_release(&workspace->scratch, mark);
    return code;
}
