# Each tests/unit/test_*.c is a cmocka program; the other files there are shared by all of them.
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
UNIT_SUPPORT := $(patsubst %.c,$(BUILD)/%.o,$(filter-out tests/unit/test_%,$(wildcard tests/unit/*.c)))

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(UNIT_SUPPORT) $(BUILD)/libtransship.a
	$(LINK) $^ $(TEST_LDFLAGS) -lcmocka $(LIBRARY_LIBS) -o $@

.PHONY: unit-test system-test
unit-test: $(UNIT_TESTS)
	@set -e; for program in $^; do echo $$program; $$program; done

system-test: $(BUILD)/transshipd
	TEST_BINARY=$(abspath $<) $(PYTHON) -m pytest -q -rs tests/system $(PYTEST_FLAGS)
