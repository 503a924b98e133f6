/* Oracles made from other things. Their state comes from the environment's arena, so each serves
 * one thread. What they wrap is copied, but its context is borrowed. */
#ifndef TS_MW_ORACLES_WRAP_H
#define TS_MW_ORACLES_WRAP_H

#include "mw/env.h"

/* The optimum on a symmetric `network`: α = 1. Its queries use the environment's scratch. */
ts_code ts_wrap_exact(const ts_mw_env *env, const ts_network *network, ts_oracle *oracle);

/* Theorem 4.1: φ = inner(d) / stretch. */
ts_code ts_wrap_emulator(const ts_mw_env *env, const ts_oracle *inner, double stretch,
                         ts_oracle *oracle);

/* Theorem 4.4: φ = Pᵀ sign(Pd) / α, for a matrix by rank. If `alpha` turns out too small for an
 * answer, that is divided by its own width instead, and so is still feasible. */
ts_code ts_wrap_approximator(const ts_mw_env *env, const ts_matrix *approximator, double alpha,
                             ts_alpha_kind kind, ts_oracle *oracle);

/* An oracle by rank, offered in the graph's node order. */
ts_code ts_wrap_for_user(const ts_mw_env *env, const ts_oracle *by_rank, ts_oracle *oracle);
/* A user's oracle, offered by rank. It and each of its answers are checked. */
ts_code ts_wrap_from_user(const ts_mw_env *env, const ts_oracle *by_node, ts_oracle *oracle);
/* A user's matrix, offered by rank. */
ts_code ts_wrap_matrix(const ts_mw_env *env, const ts_matrix *by_node, ts_matrix *matrix);

/* TS_ERR_ARGUMENT unless the oracle has a `query` and an α of at least 1. */
ts_code ts_oracle_check(const ts_oracle *oracle, ts_error *error);

#endif
