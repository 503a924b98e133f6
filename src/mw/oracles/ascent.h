/* The two rules by which a point of ℓ₁ passes its demand to the next coarser level. */
#ifndef TS_MW_ORACLES_ASCENT_H
#define TS_MW_ORACLES_ASCENT_H

#include <stdint.h>

typedef enum ts_spreading_rule {
    TS_EVEN_LATTICE,  /* Sherman: to the nearest points whose coordinates are all even */
    TS_SHIFTED_GRIDS, /* Li: to the nearest point of each of several randomly shifted grids */
} ts_spreading_rule;

enum {
    TS_MAX_DIMENSION = 8,
    TS_MAX_FANOUT = 1 << TS_MAX_DIMENSION,
};

/* Coordinates are in units of the finest spacing. Level 0 is a node's own point. */
typedef struct ts_station {
    uint32_t component, level;
    double at[TS_MAX_DIMENSION];
} ts_station;

typedef struct ts_ascent {
    ts_spreading_rule rule;
    uint32_t dimension;
    uint32_t growth_bits;  /* the spacing grows by 2^growth_bits per level */
    uint32_t usual_spread; /* stations per level that one node's demand is expected to reach */
    uint32_t most_spread;  /* and the most that it can */
    uint64_t seed;
} ts_ascent;

ts_ascent ts_ascent_plan(ts_spreading_rule rule, uint32_t node_count, uint64_t seed);
/* The first level whose spacing is at least `extent`. */
uint32_t ts_ascent_top(const ts_ascent *ascent, double extent);
/* Lists the stations that get equal shares of what is at `from`, and returns their number. */
uint32_t ts_ascent_step(const ts_ascent *ascent, const ts_station *from,
                        ts_station to[TS_MAX_FANOUT]);

#endif
