#include "graph_checks.h"

#include <stdio.h>
#include <stdlib.h>

static ts_graph *sound(ts_code code, ts_graph *graph, const ts_error *error) {
    assert_string_equal(code == TS_OK ? "" : error->message, "");
    const char *fault = graph_fault(graph);
    assert_string_equal(fault ? fault : "", "");
    return graph;
}

ts_graph *graph_of_bytes(ts_text content, const ts_read_options *options) {
    ts_graph *graph;
    ts_error error;
    ts_code code = read_bytes(content, options, &graph, &error);
    return sound(code, graph, &error);
}

ts_graph *graph_of(const char *content, const ts_read_options *options) {
    return graph_of_bytes(ts_text_of(content), options);
}

ts_graph *graph_from(const char *source, const ts_read_options *options) {
    ts_graph *graph;
    ts_error error;
    ts_code code = ts_graph_read(source, options, &graph, &error);
    return sound(code, graph, &error);
}

void assert_contains(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("\"%s\" lacks \"%s\"", text, part);
}

typedef struct account {
    char text[4096];
} account;

static void add(account *to, const char *before, ts_text text) {
    size_t used = strlen(to->text);
    snprintf(to->text + used, sizeof to->text - used, "%s%.*s", before, (int)text.length,
             text.bytes);
}

static void add_cost(account *to, const char *before, double cost) {
    char digits[32];
    snprintf(digits, sizeof digits, "%.15g", cost);
    add(to, before, ts_text_of(digits));
}

void assert_edges(const ts_graph *graph, const char *edges) {
    account found = {""};
    char buffer[TS_ID_BUFFER];
    for (uint32_t e = 0; e < ts_graph_edge_count(graph); e++) {
        ts_edge edge = ts_graph_edge(graph, e);
        bool one_way = edge.reverse_cost == INFINITY;
        add(&found, e ? ", " : "", ts_graph_node_id(graph, edge.from, buffer));
        add(&found, one_way ? ">" : "=", ts_graph_node_id(graph, edge.to, buffer));
        add_cost(&found, " ", edge.cost);
        if (!one_way && edge.reverse_cost != edge.cost)
            add_cost(&found, "/", edge.reverse_cost);
        ts_edge_limits limits = ts_graph_edge_limits(graph, e);
        if (limits.minimum > 0)
            add_cost(&found, " min ", limits.minimum);
        if (limits.capacity < INFINITY)
            add_cost(&found, " max ", limits.capacity);
        if (limits.reverse_capacity < INFINITY)
            add_cost(&found, " back ", limits.reverse_capacity);
        if (ts_graph_reverse_assumed(graph, e) && strchr(edges, '?'))
            add(&found, "?", ts_text_of(""));
    }
    assert_string_equal(found.text, edges);
}

void assert_amounts(const ts_graph *graph, const char *amounts) {
    account found = {""};
    char buffer[TS_ID_BUFFER];
    ts_amounts sides[2];
    assert_int_equal(ts_graph_amounts(graph, &sides[0], &sides[1]), amounts != NULL);
    for (int side = 0; side < 2; side++)
        for (size_t i = 0; i < sides[side].count; i++) {
            add(&found, *found.text ? ", " : "",
                ts_graph_node_id(graph, sides[side].nodes[i], buffer));
            add_cost(&found, side ? " -" : " +", sides[side].values[i]);
        }
    assert_string_equal(found.text, amounts ? amounts : "");
}

void assert_facts(const ts_graph *graph, const char *facts) {
    account found = {""};
    for (uint32_t i = 0; i < ts_graph_fact_count(graph); i++) {
        ts_fact fact = ts_graph_fact(graph, i);
        add(&found, i ? ", " : "", ts_text_of(fact.name));
        add(&found, fact.is_column ? "=" : ": ", ts_text_of(fact.value));
    }
    assert_contains(found.text, facts);
}

static void assert_ids(const ts_graph *graph, uint32_t count,
                       ts_text (*id_of)(const ts_graph *, uint32_t, char *), const char *ids) {
    account found = {""};
    char buffer[TS_ID_BUFFER];
    for (uint32_t item = 0; item < count; item++)
        add(&found, item ? "|" : "", id_of(graph, item, buffer));
    assert_string_equal(found.text, ids);
}

void assert_node_ids(const ts_graph *graph, const char *ids) {
    assert_ids(graph, ts_graph_node_count(graph), ts_graph_node_id, ids);
}

void assert_edge_ids(const ts_graph *graph, const char *ids) {
    assert_ids(graph, ts_graph_edge_count(graph), ts_graph_edge_id, ids);
}

void assert_point(ts_point point, double x, double y) {
    if (point.x != x || point.y != y)
        fail_msg("(%.17g, %.17g) is not (%.17g, %.17g)", point.x, point.y, x, y);
}

void assert_reads(const char *content, const ts_read_options *options, const char *edges) {
    ts_graph *graph = graph_of(content, options);
    assert_edges(graph, edges);
    ts_graph_free(graph);
}

void assert_warning(const ts_graph *graph, const char *part) {
    account found = {""};
    for (uint32_t i = 0; i < ts_graph_warning_count(graph); i++) {
        const char *code = ts_graph_warning_code(graph, i);
        add(&found, "\n", ts_text_of(code ? code : "loading"));
        add(&found, ": ", ts_text_of(ts_graph_warning(graph, i)));
    }
    if (part)
        assert_contains(found.text, part);
    else
        assert_string_equal(found.text, "");
}

void assert_warns(const char *content, const ts_read_options *options, const char *part) {
    ts_graph *graph = graph_of(content, options);
    assert_warning(graph, part);
    ts_graph_free(graph);
}

void assert_fails(ts_text content, const ts_read_options *options, ts_code code, const char *part) {
    ts_graph *graph;
    ts_error error = {.message = "no error"};
    ts_code found = read_bytes(content, options, &graph, &error);
    assert_contains(error.message, part);
    assert_int_equal(found, code);
    assert_int_equal(error.code, code);
    assert_null(graph);
}

void assert_refuses(const char *content, const ts_read_options *options, const char *part) {
    assert_fails(ts_text_of(content), options, TS_ERR_FORMAT, part);
}

char *repeated(const char *start, const char *piece, size_t count, const char *end) {
    ts_list text = {0};
    bool added = ts_list_append(&text, start, strlen(start), 1);
    for (size_t i = 0, length = strlen(piece); i < count; i++)
        added = added && ts_list_append(&text, piece, length, 1);
    assert_true(added && ts_list_append(&text, end, strlen(end) + 1, 1));
    return text.items;
}
