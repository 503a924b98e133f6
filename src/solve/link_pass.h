/* The booster's work on every link, laid out for vector instructions. */
#ifndef TS_SOLVE_LINK_PASS_H
#define TS_SOLVE_LINK_PASS_H

#include "base/numbers.h"
#include "solve/booster.h"

typedef enum ts_pass {
    TS_ADVANCE,  /* Halpern's step with the given weight; sets the residual demand */
    TS_ARRIVE,   /* the plain step to T; measures the movement since the anchor */
    TS_REANCHOR, /* anchors here, for a τ that is the given ratio times as large; sets the residual
                  */
} ts_pass;

/* Σ Δ² / c of the two parts of the state. */
typedef struct ts_movement {
    double flows, slopes;
} ts_movement;

ts_movement ts_link_pass(const ts_booster *booster, ts_pass kind, float parameter);

/* The part of a state that the link's costs can account for; the rest is flow. */
static inline float ts_slope_part(float state, float scale, float cost_up, float cost_down) {
    return ts_minf(ts_maxf(state, -scale * cost_down), scale * cost_up);
}

#endif
