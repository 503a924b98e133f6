/* Each case lays out a /proc and a /sys of its own in a temporary folder. */
#include "server/processors.h"

#include <ftw.h>
#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include <cmocka.h>

static void put(const char *root, const char *name, const char *text) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", root, name);
    for (char *slash = path + strlen(root); (slash = strchr(slash + 1, '/')); *slash = '/') {
        *slash = '\0';
        mkdir(path, S_IRWXU);
    }
    FILE *file = fopen(path, "w");
    assert_non_null(file);
    fputs(text, file);
    fclose(file);
}

static int make_root(void **root) {
    *root = strdup("/tmp/transshipd-cgroup-XXXXXX");
    return *root && mkdtemp(*root) ? 0 : -1;
}

static int remove_one(const char *path, const struct stat *file, int kind, struct FTW *walk) {
    (void)file, (void)kind, (void)walk;
    return remove(path);
}

static int remove_root(void **root) {
    int failed = nftw(*root, remove_one, 8, FTW_DEPTH | FTW_PHYS);
    free(*root);
    return failed;
}

static void version_2_takes_the_tightest_ancestor_and_rounds_up(void **root) {
    assert_int_equal(processors_quota(*root), UINT_MAX);
    put(*root, "proc/self/cgroup", "0::/pods/one\n");
    put(*root, "sys/fs/cgroup/pods/one/cpu.max", "max 100000\n");
    assert_int_equal(processors_quota(*root), UINT_MAX);
    put(*root, "sys/fs/cgroup/pods/cpu.max", "250000 100000\n");
    assert_int_equal(processors_quota(*root), 3);
    put(*root, "sys/fs/cgroup/pods/one/cpu.max", "10000 100000\n");
    assert_int_equal(processors_quota(*root), 1);
}

static void version_1_is_found_at_the_top_of_a_containers_mount(void **root) {
    put(*root, "proc/self/cgroup", "5:memory:/docker/f00\n3:cpu,cpuacct:/docker/f00\n");
    put(*root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "50000\n");
    put(*root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(processors_quota(*root), UINT_MAX);
    put(*root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "200000\n");
    assert_int_equal(processors_quota(*root), 4);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(version_2_takes_the_tightest_ancestor_and_rounds_up,
                                        make_root, remove_root),
        cmocka_unit_test_setup_teardown(version_1_is_found_at_the_top_of_a_containers_mount,
                                        make_root, remove_root),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
