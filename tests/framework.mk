# The framework's loops are written for the vectoriser, like the solvers'.
$(BUILD)/src/framework/%.o: COMPILE += -ftree-vectorize -fopenmp-simd
