/* The tuned numbers of multiplicative weights and its oracles. The paper's own constants stay
 * beside its formulas. */
#ifndef TS_MW_TUNING_H
#define TS_MW_TUNING_H

/* ---- Certificates and stalls ---- */

/* A certificate costs many rounds. While the gap is far off, by both of these, the rounds between
 * two of them double at first; after that they are a fixed part of all rounds. */
#define TS_MW_FAR_GAP 0.1
#define TS_MW_FAR_EPSILONS 4
#define TS_MW_DOUBLING_ROUNDS 64
#define TS_MW_ROUND_DIVISOR 4
/* The descent has stalled once it has played this many rounds, and this many times as many as when
 * its bounds last closed in by this share of their distance. Weak oracles rest for a thousand
 * rounds and then go on. */
#define TS_MW_STALL_ROUNDS 4096
#define TS_MW_STALL_FACTOR 16
#define TS_MW_LEAST_PROGRESS 0.01
/* Times that β may outgrow doubles and be taken back, before that is taken to be for good. */
#define TS_MW_MOST_EXHAUSTIONS 8
/* Times the mean cost of a unit: a steeper rise along an idle link would drown the other digits. */
#define TS_MW_IDLE_RISE 0x1p16

/* ---- The descent ---- */

/* The steepest slope of x at the start, which is β, and where doubles can no longer resolve it. */
#define TS_MW_FIRST_HEIGHT 4.0
#define TS_MW_LAST_HEIGHT 1e12
/* β grows by this factor when the residual is under this share of the error of smoothing. */
#define TS_MW_SHARPENING 1.3
#define TS_MW_SETTLED_SHARE 0.06
/* β is taken back when it is this many times what the gap calls for; less, and it would swing. */
#define TS_MW_EXCESS_HEIGHT 4
/* Overshooting Newton's step damps the zigzag, and halves the rounds of a weak oracle. */
#define TS_MW_OVERSHOOT 1.6
/* Armijo's rule: a step must gain this share of what its slope promises. */
#define TS_MW_SUFFICIENT_GAIN 0.1
/* So many halvings leave a step that rounding would swallow. */
#define TS_MW_STEP_TRIALS 30
/* Beside 1, the exponential of less is under a double's last digit, even summed over many links. */
#define TS_VANISHING_EXPONENT (-45)

/* ---- The choice on added links ---- */

/* Times the range of x: so warm that the choice takes away at most half of the worth. */
#define TS_MW_FIRST_TEMPERATURE 8
/* At this many times its due temperature, the choice cools before β grows. */
#define TS_MW_WARM 2
/* Cooling further in one step would lose most of what x is worth. */
#define TS_MW_FASTEST_COOLING 0.25
/* Its own step is only a help to the oracle's, so it gets few tries, far apart. */
#define TS_MW_CHOICE_TRIALS 4
#define TS_MW_CHOICE_BACKTRACK 0.25
/* The model's links give this many times as much as their costs suggest, as most are not tight. */
#define TS_MW_SOFTNESS 3.0
/* Newton's method for the level: well under any gap, and enough steps for bisection alone. */
#define TS_MW_LEVEL_TOLERANCE 1e-11
#define TS_MW_LEVEL_STEPS 100

/* ---- Boosting as printed ---- */

/* Residuals need only this accuracy: each is then at most 5/16 of the last, and all their flows
 * together cost under twice the first residual's optimum. */
#define TS_RESIDUAL_ACCURACY 0.25
/* (5/16)^64 is far below the least tolerance, even divided by the number of nodes. */
#define TS_MOST_REDUCTIONS 64
/* Below this, a residual is the rounding of the flow. */
#define TS_LEAST_RESIDUAL_TOLERANCE 1e-12
/* A caller's demand counts as balanced within this share of the amounts in a component. */
#define TS_DEMAND_TOLERANCE 1e-9
/* Room for rounding in an answer's width, which matters far less than ε. */
#define TS_WIDTH_MARGIN (1 + 1e-6)

/* ---- The oracles ---- */

/* A smaller cost counts as free, since products with its inverse could overflow. */
#define TS_LEAST_PRICED_COST 1e-150
/* How much better a free link conducts than the cheapest other. */
#define TS_SHORT_CIRCUIT 1e3

enum {
    TS_ORACLE_SEED = 2023, /* any, but fixed, so that answers repeat */
    /* α is computed if trying every link takes no more than this: about a second. Otherwise it is
     * estimated by climbs from a few links, each of which usually ends in two steps. */
    TS_ALPHA_OPERATIONS = 1 << 29,
    TS_ALPHA_STARTS = 12,
    TS_ALPHA_CLIMBS = 4,
    /* A projection to few dimensions often distorts badly, so the best of several is kept. */
    TS_PROJECTION_TRIES = 16,
    /* Checking an embedding on all pairs may visit this many nodes and links. Past that, the
     * distances from a sample of nodes are checked. */
    TS_EMBEDDING_CHECK_STEPS = 1 << 24,
    TS_SAMPLED_SOURCES = 64,
    TS_SHIFTED_GRID_COUNT = 8, /* more part fewer near points, and each adds as many entries */
    TS_MOST_SPREADING_ENTRIES = 1 << 22, /* a few hundred megabytes while it is built */
    TS_MOST_SPAN_BITS =
        58, /* beyond this, a coordinate's rounding is many times the cheapest cost */
};

/* ---- Polling ---- */

enum {
    TS_MW_TURNS_PER_POLL = 4096, /* of a loop whose turns wait for memory */
    TS_MW_EXPONENTIAL_STEPS = 4, /* what a call of exp counts for */
};

#endif
