FRAMEWORK_INSTANCE := $(BUILD)/tests/framework/instance.o
FRAMEWORK_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_framework_*.c))
$(FRAMEWORK_TESTS): $(FRAMEWORK_INSTANCE)
# The instances come after the library on the linker's line, and need it again.
$(FRAMEWORK_TESTS): TEST_LDFLAGS += $(BUILD)/libtransship.a
$(BUILD)/tests/unit/test_framework_memory: $(BUILD)/tests/support/failing_alloc.o
$(BUILD)/tests/unit/test_framework_memory: TEST_LDFLAGS += $(FAILING_ALLOC_LDFLAGS) \
	$(foreach name,take fill copy,-Xlinker --wrap=ts_arena_$(name))

ORACLE_EXAMPLE := $(BUILD)/docs/examples/own_oracle
METHOD_MEASURE := $(BUILD)/tests/framework/measure
$(METHOD_MEASURE): $(FRAMEWORK_INSTANCE)
$(ORACLE_EXAMPLE) $(METHOD_MEASURE): %: %.o $(BUILD)/libtransship.a
	$(LINK) $(filter %.o,$^) $(BUILD)/libtransship.a $(LIBRARY_LIBS) -o $@

.PHONY: oracle-example-test oracle-cache-test method-page
test-programs: $(ORACLE_EXAMPLE) $(METHOD_MEASURE)
unit-test: oracle-example-test
oracle-example-test: $(ORACLE_EXAMPLE)
	$<

thread-test: oracle-cache-test
oracle-cache-test: $(BUILD)/tests/unit/test_framework_cache
	$<

# Measures anew the oracles' tables and plot in docs/performance.md.
method-page:
	@$(NEED) build python3-matplotlib
	@$(MAKE) -s $(IN_PARALLEL) $(METHOD_MEASURE)
	$(PYTHON) tests/framework/method_page.py $(METHOD_MEASURE) docs
