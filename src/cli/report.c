#include "cli/report.h"
#include <jansson.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A message may quote a file, whose control characters must not reach a terminal: those of ASCII,
 * and U+0080 to U+009F. */
static void put_harmless(const char *message) {
    for (const unsigned char *byte = (const unsigned char *)message; *byte; byte++) {
        bool high = byte[0] == 0xc2 && byte[1] >= 0x80 && byte[1] < 0xa0;
        fputc(*byte < ' ' || *byte == 0x7f || high ? '?' : *byte, stderr);
        byte += high;
    }
}

void report_line(const char *format, ...) {
    char *message;
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&message, format, arguments) < 0)
        message = NULL;
    va_end(arguments);
    fputs("transshipd: ", stderr);
    put_harmless(message ? message : "out of memory");
    fputc('\n', stderr);
    free(message);
}

void report_warning(const char *message) {
    report_line("warning: %s", message);
}

static bool is_of_graph(const char *detail, const ts_graph *graph) {
    for (uint32_t i = 0; i < ts_graph_warning_count(graph); i++)
        if (strcmp(detail, ts_graph_warning(graph, i)) == 0)
            return true;
    return false;
}

void report_warnings(const json_t *warnings, const ts_graph *graph) {
    for (size_t i = 0; i < json_array_size(warnings); i++) {
        const char *detail =
            json_string_value(json_object_get(json_array_get(warnings, i), "detail"));
        if (detail && !is_of_graph(detail, graph))
            report_warning(detail);
    }
}

static double number_of(const json_t *summary, const char *name) {
    const json_t *number = json_object_get(summary, name);
    return json_is_number(number) ? json_number_value(number) : NAN;
}

static void report_cost(const json_t *summary) {
    const char *status = json_string_value(json_object_get(summary, "status"));
    double gap = number_of(summary, "gap");
    fprintf(stderr, "Total cost %.15g: ", number_of(summary, "cost"));
    if (status && strcmp(status, "optimal") == 0) {
        fputs("optimal, no plan is cheaper.\n", stderr);
        return;
    }
    fprintf(stderr, "%sno plan costs less than %.15g",
            status && strcmp(status, "timeout") == 0 ? "time ran out, but " : "",
            number_of(summary, "lower_bound"));
    if (!isnan(gap))
        fprintf(stderr, " (gap %.2g%%)", 100 * gap);
    fputs(".\n", stderr);
}

static void report_side(const char *side, double total, double left, const char *fate) {
    fprintf(stderr, "%s %.15g", side, total);
    if (left > 0)
        fprintf(stderr, ", of which %.15g %s", left, fate);
    fputs(".\n", stderr);
}

void report_plan(const json_t *summary, const char *path) {
    report_cost(summary);
    report_side("Supply", number_of(summary, "supply_total"), number_of(summary, "unused_total"),
                "stays unused");
    report_side("Demand", number_of(summary, "demand_total"), number_of(summary, "unmet_total"),
                "goes unmet");
    if (!path)
        return;
    fputs("The plan is in ", stderr);
    put_harmless(path);
    fputs(".\n", stderr);
}
