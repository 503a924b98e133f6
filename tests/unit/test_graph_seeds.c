/* Replays the fuzzers' seeds, which include every input that once found a fault. */
#include "../support/graph_checks.h"

#include "../support/graph_fuzzing.h"
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>

static const struct target {
    const char *name, *format;
    void (*try_bytes)(const uint8_t *data, size_t size);
} targets[] = {
    {"any_format", NULL, NULL},       {"csv", "csv", NULL},
    {"dimacs", "dimacs", NULL},       {"edge_list", "edgelist", NULL},
    {"graphml", "graphml", NULL},     {"matrix_market", "mtx", NULL},
    {"metis", "metis", NULL},         {"osm_xml", "osm", NULL},
    {"osm_pbf", NULL, try_pbf},       {"coordinates", NULL, try_coordinates},
    {"graph_map", NULL, try_mapping}, {"matrix", "matrix", NULL},
};

static void replay(const struct target *target, const char *path) {
    ts_list file = bytes_of_file(path);
    for (size_t size = 0; size <= file.count; size++) {
        if (target->try_bytes)
            target->try_bytes(file.items, size);
        else
            try_reader(target->format, file.items, size);
    }
    free(file.items);
}

static void every_seed_cut_anywhere_is_read_or_clearly_refused(void **state) {
    (void)state;
    for (size_t i = 0; i < COUNT_OF(targets); i++) {
        char pattern[64];
        glob_t seeds;
        snprintf(pattern, sizeof pattern, "tests/fuzz/seeds/%s/*", targets[i].name);
        assert_int_equal(glob(pattern, 0, NULL, &seeds), 0);
        for (size_t seed = 0; seed < seeds.gl_pathc; seed++)
            replay(&targets[i], seeds.gl_pathv[seed]);
        globfree(&seeds);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_seed_cut_anywhere_is_read_or_clearly_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
