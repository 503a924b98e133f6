# `make fuzz` runs libFuzzer on each tests/fuzz/fuzz_NAME.c, and `make fuzz-NAME` on one.
# A run starts from tests/fuzz/seeds/NAME, with tests/fuzz/NAME.dict if there is one. Its corpus,
# its log and any finding are left in $(BUILD)/fuzz/runs/NAME. Add a mended finding to the seeds.
# FUZZ_SECONDS is processor time. The timeout that finds a hang is wall time, and so is generous.
FUZZ_SECONDS ?= 600
FUZZ_FLAGS ?= -max_len=4096
FUZZ_CC ?= clang
FUZZ_NAMES := $(patsubst tests/fuzz/fuzz_%.c,%,$(wildcard tests/fuzz/fuzz_*.c))
FUZZ_MAKE = $(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC='$(FUZZ_CC)' CFLAGS='-O1 -g' \
	SANITIZE=address,undefined,float-cast-overflow,fuzzer-no-link

.PHONY: fuzz fuzzers
fuzz: $(FUZZ_NAMES:%=fuzz-%)

fuzzers:
	+$(FUZZ_MAKE) $(FUZZ_NAMES:%=$(BUILD)/fuzz/fuzz_%)

fuzz-%: FUZZ_RUN = $(BUILD)/fuzz/runs/$*
fuzz-%: fuzzers
	@mkdir -p $(FUZZ_RUN)/corpus
	FUZZ_SECONDS=$(FUZZ_SECONDS) $(BUILD)/fuzz/fuzz_$* -timeout=300 -print_final_stats=1 \
		$(FUZZ_FLAGS) $(addprefix -dict=,$(wildcard tests/fuzz/$*.dict)) \
		-artifact_prefix=$(FUZZ_RUN)/ $(FUZZ_RUN)/corpus $(wildcard tests/fuzz/seeds/$*) \
		2>$(FUZZ_RUN)/log && times >$(FUZZ_RUN)/times || { tail -n 60 $(FUZZ_RUN)/log; exit 1; }
	@awk -F '[ms] *' 'NR == 2 { printf "$*: %.0f s of processor time, %s runs\n", \
		60 * ($$1 + $$3) + $$2 + $$4, runs }' \
		runs="$$(sed -n 's/^stat::number_of_executed_units: *//p' $(FUZZ_RUN)/log)" $(FUZZ_RUN)/times

# An archive, so that each fuzzer links only what it calls.
$(BUILD)/libfuzzed.a: $(addprefix $(BUILD)/tests/support/,graph_files.o graph_fuzzing.o) \
		$(call objects,api) $(LIBRARY_OBJECTS)
	rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/tests/support/fuzz_clock.o \
		$(BUILD)/libfuzzed.a
	$(LINK) -fsanitize=fuzzer $(filter %.o,$^) $(filter %.a,$^) $(DAEMON_LIBS) $(LIBRARY_LIBS) -o $@
