#include "query/verify/audit.h"

#include <stdio.h>

static ts_label label_of(ts_text id) {
    ts_label label;
    size_t length = id.length < sizeof label.text ? id.length : sizeof label.text - 1;
    snprintf(label.text, sizeof label.text, "%.*s", (int)length, id.bytes);
    return label;
}

ts_label ts_node_label(const ts_audit *audit, uint32_t node) {
    char buffer[TS_ID_BUFFER];
    return label_of(ts_graph_node_id(audit->graph, node, buffer));
}

ts_label ts_edge_label(const ts_audit *audit, uint32_t edge) {
    char buffer[TS_ID_BUFFER];
    return label_of(ts_graph_edge_id(audit->graph, edge, buffer));
}
