/* What a graph says about its source: warnings, how it was read, and whose it is. */
#include "graph/graph.h"

#include "graph/text.h"

static const char *string_at(const char *strings, uint32_t position) {
    while (position--)
        strings += strlen(strings) + 1;
    return strings;
}

uint32_t ts_graph_warning_count(const ts_graph *graph) {
    return ts_count_strings(graph->warnings, graph->warning_bytes);
}

const char *ts_graph_warning(const ts_graph *graph, uint32_t warning) {
    return string_at(graph->warnings, warning);
}

const char *ts_graph_warning_code(const ts_graph *graph, uint32_t warning) {
    static const char *const names[TS_WARNING_CODES] = {
        [TS_COST_COLUMN_GUESSED] = "cost_column_guessed",
        [TS_COLUMN_UNUSED] = "column_unused",
        [TS_SIMILAR_IDS] = "similar_ids",
        [TS_DIRECTION_ASSUMED] = "direction_assumed",
    };
    if (graph->warning_codes)
        return names[graph->warning_codes[warning]];
    /* Format 1 has no codes, and the limits and directions that it speaks of are not in it. */
    const char *text = ts_graph_warning(graph, warning);
    bool unused = strstr(text, "capacities are not modelled") || strstr(text, "\" is not used: ");
    return unused ? names[TS_COLUMN_UNUSED] : NULL;
}

uint32_t ts_graph_fact_count(const ts_graph *graph) {
    return ts_count_strings(graph->facts, graph->fact_bytes) / 2;
}

ts_fact ts_graph_fact(const ts_graph *graph, uint32_t fact) {
    const char *name = string_at(graph->facts, 2 * fact);
    bool is_column = name[0] == TS_COLUMN_MARK;
    return (ts_fact){name + is_column, string_at(name, 1), is_column};
}

bool ts_graph_is_openstreetmap(const ts_graph *graph) {
    for (uint32_t i = 0, count = ts_graph_fact_count(graph); i < count; i++) {
        ts_fact fact = ts_graph_fact(graph, i);
        if (!fact.is_column && strcmp(fact.name, "format") == 0)
            return strcmp(fact.value, "osm") == 0;
    }
    return graph->attribution_bytes > 0; /* all that format 1 tells */
}

const char *ts_graph_attribution(const ts_graph *graph) {
    return graph->attribution_bytes ? graph->attribution : NULL;
}
