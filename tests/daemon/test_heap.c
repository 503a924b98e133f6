#include "server/heap.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

#include <cmocka.h>
#include <stdlib.h>

enum {
    MIB = 1 << 20,
    BLOCKS = 128,
    ALLOWED = 32, /* MiB */
};

/* Allocates until that fails, and frees it all again. Returns the MiB that it got. */
static size_t available(size_t block_mib) {
    struct heap_cap cap = heap_cap_growth((uint64_t)ALLOWED * MIB);
    void *volatile blocks[BLOCKS];
    size_t count = 0;
    while (count < BLOCKS && (blocks[count] = malloc(block_mib * MIB)))
        count++;
    heap_lift_cap(cap);
    for (size_t i = 0; i < count; i++)
        free(blocks[i]);
    return count * block_mib;
}

static void holes_neither_add_to_a_cap_nor_take_from_it(void **state) {
    (void)state;
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
    skip(); /* they have allocators of their own */
#endif
    heap_tune((uint64_t)8 * MIB);
    void *volatile blocks[BLOCKS];
    for (size_t i = 0; i < BLOCKS; i++)
        blocks[i] = malloc(MIB);
    for (size_t i = 0; i < BLOCKS; i += 2)
        free(blocks[i]);
    uint64_t allocated = heap_allocated_bytes();
    assert_in_range(available(10), ALLOWED - 10, ALLOWED);
    assert_in_range(available(1), ALLOWED - 10, ALLOWED);
    assert_in_range(heap_allocated_bytes(), 0, allocated + MIB);
    for (size_t i = 1; i < BLOCKS; i += 2)
        free(blocks[i]);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(holes_neither_add_to_a_cap_nor_take_from_it),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
