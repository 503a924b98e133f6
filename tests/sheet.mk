$(BUILD)/tests/unit/test_graph_sheet: $(BUILD)/tests/support/account.o
$(BUILD)/tests/unit/test_graph_sheet $(BUILD)/fuzz_sheet: $(BUILD)/tests/support/sheet_fuzzing.o
