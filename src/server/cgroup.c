#include "server/cgroup.h"
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The first two numbers after `key` in a file; 0 for each that is missing, as in "max 100000". */
static void read_numbers(const char *folder, const char *name, const char *key, double numbers[2]) {
    char path[2 * PATH_MAX], line[128], *rest;
    numbers[0] = numbers[1] = 0;
    snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = fopen(path, "re");
    if (!file)
        return;
    while (fgets(line, sizeof line, file))
        if (strncmp(line, key, strlen(key)) == 0) {
            numbers[0] = strtod(line + strlen(key), &rest);
            numbers[1] = strtod(rest, NULL);
            break;
        }
    fclose(file);
}

/* What one group sets, or INFINITY. */
typedef double limit_reader(const char *folder);

static double quota_of(const char *folder) {
    double quota[2], period[2];
    read_numbers(folder, "cpu.max", "", quota);
    if (quota[0] > 0 && quota[1] > 0)
        return quota[0] / quota[1];
    read_numbers(folder, "cpu.cfs_quota_us", "", quota);
    read_numbers(folder, "cpu.cfs_period_us", "", period);
    return quota[0] > 0 && period[0] > 0 ? quota[0] / period[0] : INFINITY;
}

static double memory_of(const char *folder) {
    static const struct {
        const char *name, *key;
    } files[] = {
        {"memory.max", ""},
        {"memory.limit_in_bytes", ""},
        {"memory.stat", "hierarchical_memory_limit"}, /* of groups above a container's mount */
    };
    double least = INFINITY, bytes[2];
    for (size_t i = 0; i < sizeof files / sizeof *files; i++) {
        read_numbers(folder, files[i].name, files[i].key, bytes);
        least = bytes[0] > 0 ? fmin(least, bytes[0]) : least;
    }
    return least;
}

/* A container often sees its own group at the top of the mount, so the walk goes all the way. */
static double least_along(const char *root, const char *controllers, char *group,
                          limit_reader *read) {
    double least = INFINITY;
    for (;;) {
        char folder[PATH_MAX];
        snprintf(folder, sizeof folder, "%s/sys/fs/cgroup/%s%s", root, controllers, group);
        least = fmin(least, read(folder));
        char *slash = strrchr(group, '/');
        if (!slash)
            return least;
        *slash = '\0';
    }
}

static double least_of_all(const char *root, limit_reader *read) {
    char line[PATH_MAX];
    snprintf(line, sizeof line, "%s/proc/self/cgroup", root);
    FILE *groups = fopen(line, "re");
    if (!groups)
        return INFINITY;
    double least = INFINITY;
    while (fgets(line, sizeof line, groups)) {
        char *rest = line;
        strsep(&rest, ":");
        const char *controllers = strsep(&rest, ":");
        char *group = strsep(&rest, "\n");
        if (group)
            least = fmin(least, least_along(root, controllers, group, read));
    }
    fclose(groups);
    return least;
}

unsigned cgroup_processors(const char *root) {
    return (unsigned)ceil(fmin(least_of_all(root, quota_of), UINT_MAX));
}

/* Version 1 writes "no limit" as a number just below 2^63. */
uint64_t cgroup_memory_bytes(const char *root) {
    double least = least_of_all(root, memory_of);
    return least < 0x1p62 ? (uint64_t)least : 0;
}
