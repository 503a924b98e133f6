/* Each case lays out a /proc and a /sys of its own in a temporary folder. */
#include "server/cgroup.h"

#include <ftw.h>
#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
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
    bool written = file && fputs(text, file) >= 0;
    assert_true(file && fclose(file) == 0 && written);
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
    assert_int_equal(cgroup_processors(*root), UINT_MAX);
    put(*root, "proc/self/cgroup", "0::/pods/one\n");
    put(*root, "sys/fs/cgroup/pods/one/cpu.max", "max 100000\n");
    assert_int_equal(cgroup_processors(*root), UINT_MAX);
    put(*root, "sys/fs/cgroup/pods/cpu.max", "250000 100000\n");
    assert_int_equal(cgroup_processors(*root), 3);
    put(*root, "sys/fs/cgroup/pods/one/cpu.max", "10000 100000\n");
    assert_int_equal(cgroup_processors(*root), 1);
}

static void version_1_is_found_at_the_top_of_a_containers_mount(void **root) {
    put(*root, "proc/self/cgroup", "5:memory:/docker/f00\n3:cpu,cpuacct:/docker/f00\n");
    put(*root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_period_us", "50000\n");
    put(*root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "-1\n");
    assert_int_equal(cgroup_processors(*root), UINT_MAX);
    put(*root, "sys/fs/cgroup/cpu,cpuacct/cpu.cfs_quota_us", "200000\n");
    assert_int_equal(cgroup_processors(*root), 4);
}

static void memory_in_version_2(void **root) {
    assert_int_equal(cgroup_memory_bytes(*root), 0);
    put(*root, "proc/self/cgroup", "0::/pods/one\n");
    put(*root, "sys/fs/cgroup/pods/one/memory.max", "max\n");
    assert_int_equal(cgroup_memory_bytes(*root), 0);
    put(*root, "sys/fs/cgroup/pods/memory.max", "8589934592\n");
    assert_int_equal(cgroup_memory_bytes(*root), UINT64_C(8) << 30);
    put(*root, "sys/fs/cgroup/pods/one/memory.max", "268435456\n");
    assert_int_equal(cgroup_memory_bytes(*root), 256 << 20);
}

static void memory_in_version_1(void **root) {
    put(*root, "proc/self/cgroup", "5:memory:/docker/f00\n3:cpu,cpuacct:/docker/f00\n");
    put(*root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "9223372036854771712\n");
    assert_int_equal(cgroup_memory_bytes(*root), 0);
    put(*root, "sys/fs/cgroup/memory/memory.stat", "rss 7\nhierarchical_memory_limit 536870912\n");
    assert_int_equal(cgroup_memory_bytes(*root), 512 << 20);
    put(*root, "sys/fs/cgroup/memory/memory.limit_in_bytes", "268435456\n");
    assert_int_equal(cgroup_memory_bytes(*root), 256 << 20);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup_teardown(memory_in_version_2, make_root, remove_root),
        cmocka_unit_test_setup_teardown(memory_in_version_1, make_root, remove_root),
        cmocka_unit_test_setup_teardown(version_2_takes_the_tightest_ancestor_and_rounds_up,
                                        make_root, remove_root),
        cmocka_unit_test_setup_teardown(version_1_is_found_at_the_top_of_a_containers_mount,
                                        make_root, remove_root),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
