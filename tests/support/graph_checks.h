/* cmocka assertions on graphs that are read from a string.
 *
 * A graph is described by its edges, with ", " between them: "a>b 2" is one-way, "a=b 2" costs the
 * same both ways, and "a=b 2/3" costs 3 on the way back. A closed direction costs "inf". Limits
 * follow as "min 1 max 5 back 4". Then "?" marks an assumed way back, if the description has any
 * "?". */
#ifndef TESTS_SUPPORT_GRAPH_CHECKS_H
#define TESTS_SUPPORT_GRAPH_CHECKS_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include "graph/text.h"
#include "graph_files.h"
#include <cmocka.h>

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define BYTES(literal) ((ts_text){(literal), sizeof(literal) - 1})
#define WITH(...) (&(const ts_read_options){__VA_ARGS__})

/* These give a graph that passes graph_fault; the caller frees it. `options` may be NULL. */
ts_graph *graph_of_bytes(ts_text content, const ts_read_options *options);
ts_graph *graph_of(const char *content, const ts_read_options *options);
ts_graph *graph_from(const char *source, const ts_read_options *options);

void assert_contains(const char *text, const char *part);
void assert_edges(const ts_graph *graph, const char *edges);
/* As in "a +5, b -5"; NULL for a file that poses no problem. */
void assert_amounts(const ts_graph *graph, const char *amounts);
/* A part of the facts, which are written as in "format: csv, cost=km". */
void assert_facts(const ts_graph *graph, const char *facts);
/* The ids in order, with "|" between them. */
void assert_node_ids(const ts_graph *graph, const char *ids);
void assert_edge_ids(const ts_graph *graph, const char *ids);
void assert_point(ts_point point, double x, double y);

void assert_reads(const char *content, const ts_read_options *options, const char *edges);
/* One of the warnings, written as "code: text" or "loading: text", contains `part`; with NULL,
 * there is none. */
void assert_warning(const ts_graph *graph, const char *part);
void assert_warns(const char *content, const ts_read_options *options, const char *part);
/* The message contains `part`. */
void assert_fails(ts_text content, const ts_read_options *options, ts_code code, const char *part);
/* The same for TS_ERR_FORMAT. */
void assert_refuses(const char *content, const ts_read_options *options, const char *part);

/* `start`, then `count` copies of `piece`, then `end`, as a string that the caller frees. */
char *repeated(const char *start, const char *piece, size_t count, const char *end);

#endif
