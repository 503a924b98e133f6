# The daemon against LEMON. BENCH has the flags of tests/bench/bench.py, such as --quick.
.PHONY: bench bench-programs
bench:
	@$(NEED) build g++ liblemon-dev python3-scipy python3-matplotlib
	@$(MAKE) -s $(IN_PARALLEL) bench-programs
	TEST_BINARY=$(abspath $(BUILD)/transshipd) PYTHONPATH=tests/system \
		$(PYTHON) tests/bench/bench.py $(BENCH)

bench-programs: all $(BUILD)/tests/bench/lemon $(BUILD)/tests/bench/library

$(BUILD)/tests/bench/lemon: tests/bench/lemon.cc
	@mkdir -p $(@D)
	$(CXX) -O3 -DNDEBUG -Wall -Wextra -Wno-maybe-uninitialized $(WERROR) $< -llemon -o $@

$(BUILD)/tests/bench/library.o: COMPILE += -ftree-vectorize
$(BUILD)/tests/bench/library: $(BUILD)/tests/bench/library.o $(BUILD)/libtransship.a
	$(LINK) $^ $(LIBRARY_LIBS) -o $@
