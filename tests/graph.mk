# What a test program needs in order to fail allocations: see tests/support/failing_alloc.h.
FAILING_ALLOC_LDFLAGS := $(foreach name,malloc calloc realloc aligned_alloc strdup free, \
	-Xlinker --wrap=$(name))

$(BUILD)/tests/unit/test_graph_memory: $(BUILD)/tests/support/failing_alloc.o
$(BUILD)/tests/unit/test_graph_memory: TEST_LDFLAGS = $(FAILING_ALLOC_LDFLAGS)
