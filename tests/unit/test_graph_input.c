/* What all readers share: gzip, wide text, numbers, ids and the limits. */
#include "../support/graph_checks.h"

#include "base/random.h"
#include <stdio.h>
#include <stdlib.h>
#include <uchar.h>
#include <zlib.h>

/* Appends one gzip member. */
static void gzip_onto(ts_list *packed, const char *text) {
    z_stream stream = {.next_in = (Bytef *)text, .avail_in = (uInt)strlen(text)};
    assert_int_equal(deflateInit2(&stream, 6, Z_DEFLATED, 16 + MAX_WBITS, 8, 0), Z_OK);
    stream.avail_out = (uInt)deflateBound(&stream, stream.avail_in);
    stream.next_out = ts_list_add(packed, stream.avail_out, 1);
    assert_int_equal(deflate(&stream, Z_FINISH), Z_STREAM_END);
    packed->count -= stream.avail_out;
    deflateEnd(&stream);
}

static ts_text text_in(ts_list list) {
    return (ts_text){list.items, list.count};
}

static void gzip_is_read_to_its_last_member_and_checked(void **state) {
    (void)state;
    ts_list file = {0};
    gzip_onto(&file, "a 1 2 3\na 2 ");
    gzip_onto(&file, "3 45\n");
    ts_graph *graph = graph_of_bytes(text_in(file), NULL);
    assert_edges(graph, "1>2 3, 2>3 45");
    ts_graph_free(graph);
    assert_fails((ts_text){file.items, file.count - 1}, NULL, TS_ERR_FORMAT, "is cut short");
    ((char *)file.items)[file.count - 6] ^= 1;
    assert_fails(text_in(file), NULL, TS_ERR_FORMAT, "the gzip data is damaged");
    free(file.items);
}

static void gzip_that_unpacks_without_measure_is_refused(void **state) {
    (void)state;
    char *line = repeated("c ", "................", 1 << 16, "\n");
    ts_list member = {0}, file = {0};
    gzip_onto(&member, line);
    gzip_onto(&file, "a 1 2 3\n");
    for (int i = 0; i < 1000; i++)
        assert_true(ts_list_append(&file, member.items, member.count, 1));
    assert_fails(text_in(file), NULL, TS_ERR_TOO_LARGE, "raise max-graph-bytes");
    assert_fails(text_in(file), WITH(.max_bytes = 99999), TS_ERR_TOO_LARGE, "limit of 99999;");
    free(line);
    free(member.items);
    free(file.items);
}

static void absurd_sizes_are_refused_with_limit_and_setting(void **state) {
    (void)state;
    static const char *const cases[][3] = {
        {"dimacs", "p sp 9000000000 1\n",
         "line 1: 9000000000 nodes are over the limit of 100000000 (max-nodes)"},
        {"dimacs", "p sp 2 9000000000\n", "edges are over the limit of 250000000 (max-edges)"},
        {"dimacs", "a 1 4294967298 1\n", "line 1: 4294967298 nodes are over"},
        {"dimacs", "p sp 90000000 1\na 1 2 1\n", "limit of 10000002 for 1 edges; set max-nodes"},
        {"metis", "9000000000 1\n", "(max-nodes)"},
        {"metis", "1 9000000000\n", "(max-edges)"},
        {"mtx", "%%MatrixMarket matrix coordinate real general\n2 2 9000000000\n", "(max-edges)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_fails(ts_text_of(cases[i][1]), WITH(.format = cases[i][0]), TS_ERR_TOO_LARGE,
                     cases[i][2]);
    ts_graph *graph;
    assert_int_equal(ts_graph_read("grid:4294967296x4294967296", NULL, &graph, NULL),
                     TS_ERR_TOO_LARGE);
    assert_int_equal(ts_graph_read("grid:20000x20000", NULL, &graph, NULL), TS_ERR_TOO_LARGE);
}

static void limits_admit_exactly_what_they_name(void **state) {
    (void)state;
    const ts_text file = BYTES("u,v\na,b\nb,c\n");
    assert_reads(file.bytes, WITH(.format = "csv", .max_nodes = 3, .max_edges = 2, .max_bytes = 12),
                 "a=b 1, b=c 1");
    assert_fails(file, WITH(.max_nodes = 2), TS_ERR_TOO_LARGE, "line 3: 3 nodes are over");
    assert_fails(file, WITH(.max_edges = 1), TS_ERR_TOO_LARGE, "line 3: 2 edges are over");
    assert_fails(file, WITH(.max_bytes = 11), TS_ERR_TOO_LARGE, "12 bytes, over the limit of 11");
    assert_reads("p sp 90000000 1\na 1 2 1\n", WITH(.max_nodes = 90000000), "1>2 1");
}

static void files_of_other_kinds_are_named(void **state) {
    (void)state;
    assert_refuses("", NULL, "the file is empty");
    assert_refuses("\xef\xbb\xbf", NULL, "the file is empty");
    assert_refuses("PK\x03\x04", NULL, "save the sheet as CSV");
    assert_refuses("BZh91AY&SY", NULL, "packed with bzip2");
    const struct {
        ts_text start;
        const char *name;
    } others[] = {{BYTES("BZh11AY&SY"), "bunzip2"},
                  {BYTES("\x28\xb5\x2f\xfd"), "unzstd"},
                  {BYTES("PK\x03\x04\x14\0\0\0xl/worksheets/"), "(.xlsx)"},
                  {BYTES("PAR1\x15\x04"), "Parquet"},
                  {BYTES("\x93NUMPY\x01\0"), "numpy.savetxt"},
                  {BYTES("\0\0\x27\x0a\0\0\0\0"), "shapefile"},
                  {BYTES("SQLite format 3\0"), "GeoPackage"},
                  {BYTES("graph [\n  node [\n    id 0\n  ]\n]\n"), "read_gml"},
                  {BYTES("# cities\ngraph\r\n[\r\n"), "read_gml"},
                  {BYTES("<?xml version='1.0'?>\n<gexf>"), "read_gexf"},
                  {BYTES("*vertices 2\n"), "Pajek"},
                  {BYTES("digraph G {\na -> b\n}"), "DOT"},
                  {BYTES("{\"type\": \"FeatureCollection\"}"), "ogr2ogr"},
                  {BYTES("{\"supply\": {}}"), "a graph comes before the request"}};
    for (size_t i = 0; i < COUNT_OF(others); i++)
        assert_fails(others[i].start, NULL, TS_ERR_FORMAT, others[i].name);
    assert_reads("PAR1 graph 2\n", NULL, "PAR1=graph 2");
    assert_reads("*vertices 2\n", WITH(.format = "edgelist"), "*vertices=2 1");
    assert_refuses("<!doctype HTML><html>", NULL, "is a web page");
    ts_graph *graph;
    ts_error error;
    assert_int_equal(ts_graph_read("no/such\n.csv", NULL, &graph, &error), TS_ERR_IO);
    assert_string_equal(error.message, "no/such?.csv: cannot open: No such file or directory");
    assert_int_equal(ts_graph_read("tests", NULL, &graph, &error), TS_ERR_IO);
    assert_string_equal(error.message, "tests: cannot read: Is a directory");
}

static void append_units(ts_list *file, const char16_t *units, bool big_endian) {
    for (; *units; units++) {
        unsigned char bytes[2];
        bytes[big_endian] = (unsigned char)*units;
        bytes[!big_endian] = (unsigned char)(*units >> 8);
        assert_true(ts_list_append(file, bytes, sizeof bytes, 1));
    }
}

/* The padding moves a surrogate pair, and then a CR LF, across the end of the first block. */
static void utf_16_is_read_across_blocks(void **state) {
    (void)state;
    for (size_t trial = 0; trial < 64; trial++) {
        bool big_endian = trial & 1;
        ts_list file = {0};
        append_units(&file, trial & 2 ? u"\ufeffu,v,w\r\n" : u"u,v,w\r\n", big_endian);
        while (file.count < 65536 - 2 * (trial / 4))
            append_units(&file, u" ", big_endian);
        append_units(&file, u"ö,\U0001f69a,2\r\n", big_endian);
        ts_graph *graph = graph_of_bytes(text_in(file), NULL);
        assert_edges(graph, "ö=\U0001f69a 2");
        ts_graph_free(graph);
        append_units(&file, u"a,b,x\r\n", big_endian);
        assert_fails(text_in(file), NULL, TS_ERR_FORMAT, "line 3: the cost \"x\"");
        append_units(&file, (char16_t[]){0xd83d, 0}, big_endian);
        assert_fails(text_in(file), NULL, TS_ERR_FORMAT, "the UTF-16 text is damaged");
        free(file.items);
    }
}

static void numbers_are_rounded_as_strtod_rounds_them(void **state) {
    (void)state;
    uint64_t seed = 11;
    for (int trial = 0; trial < 20000; trial++) {
        double exact = ldexp((double)ts_random(&seed), trial % 160 - 120), value;
        char text[96];
        snprintf(text, sizeof text, trial % 2 ? "%.*f" : "%.*e", trial % 23, exact);
        assert_true(ts_parse_real(ts_text_of(text), &value));
        assert_true(value == strtod(text, NULL));
    }
    static const char *const bad[] = {"", "-", ".", "e5", "1e", "1e+", "--1", "1 2", "1f"};
    double value;
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        assert_false(ts_parse_real(ts_text_of(bad[i]), &value));
    assert_true(ts_parse_real(ts_text_of("-0.0"), &value) && value == 0 && !signbit(value));
}

/* A run of numbers needs no table, until the id 100 breaks it. */
static ts_text id_of(uint32_t item, char buffer[TS_ID_BUFFER]) {
    snprintf(buffer, TS_ID_BUFFER, item < 100 ? "%u" : "n%u", item + 5);
    return ts_text_of(buffer);
}

static void ids_are_found_while_the_table_grows_and_afterwards(void **state) {
    (void)state;
    enum {
        COUNT = 70000
    };
    ts_id_table table = {0};
    char buffer[TS_ID_BUFFER];
    for (uint32_t i = 0, item; i < COUNT; i++) {
        assert_int_equal(ts_ids_find(&table.ids, i, id_of(i, buffer)), TS_NONE);
        assert_int_equal(ts_id_table_add(&table, id_of(i, buffer), &item), TS_OK);
        assert_int_equal(item, i);
        assert_int_equal(ts_id_table_add(&table, id_of(i / 2, buffer), &item), TS_OK);
        assert_int_equal(item, i / 2);
        assert_int_equal(ts_ids_find(&table.ids, i + 1, id_of(i / 3, buffer)), i / 3);
    }
    ts_ids ids = ts_id_table_take(&table);
    assert_true(ts_ids_valid(&ids, COUNT));
    for (uint32_t i = 0; i < COUNT; i++)
        assert_int_equal(ts_ids_find(&ids, COUNT, id_of(i, buffer)), i);
    ts_ids_free(&ids);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(gzip_is_read_to_its_last_member_and_checked),
        cmocka_unit_test(gzip_that_unpacks_without_measure_is_refused),
        cmocka_unit_test(absurd_sizes_are_refused_with_limit_and_setting),
        cmocka_unit_test(limits_admit_exactly_what_they_name),
        cmocka_unit_test(files_of_other_kinds_are_named),
        cmocka_unit_test(utf_16_is_read_across_blocks),
        cmocka_unit_test(numbers_are_rounded_as_strtod_rounds_them),
        cmocka_unit_test(ids_are_found_while_the_table_grows_and_afterwards),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
