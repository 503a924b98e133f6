/* Makes one allocation fail, and counts the blocks that are live. For one thread at a time.
 *
 * It sees the calls made by the program and by libtransship.a, not those inside shared libraries.
 * A program that uses it needs the prerequisite $(BUILD)/tests/support/failing_alloc.o and
 * TEST_LDFLAGS = $(FAILING_ALLOC_LDFLAGS): see tests/graph.mk. */
#ifndef TESTS_SUPPORT_FAILING_ALLOC_H
#define TESTS_SUPPORT_FAILING_ALLOC_H

#include <stdbool.h>
#include <stddef.h>

/* Lets `successes` allocations through and fails the next one. */
void failing_alloc_arm(size_t successes);
/* Stops failing, and says whether the failure took place. */
bool failing_alloc_disarm(void);
/* Blocks allocated less blocks freed. */
long failing_alloc_live(void);

#endif
