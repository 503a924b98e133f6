#include "index/cost_range.h"

#include "base/numbers.h"
#include "index/tuning.h"
#include <math.h>
#include <string.h>

/* The value of the lowest set bit of a positive number. */
static double lowest_bit(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    if (bits << 12 == 0)
        return value;
    bits &= bits - 1;
    double rest;
    memcpy(&rest, &bits, sizeof rest);
    return value - rest;
}

ts_cost_range ts_cost_range_of(const ts_network *network) {
    ts_cost_range range = {0, INFINITY, INFINITY};
    for (uint32_t link = 0; link < network->link_count; link++) {
        double up = fabs(network->up[link]), down = fabs(network->down[link]);
        /* In order, so that the branch below does not depend on how a one-way link is turned. */
        const double costs[2] = {ts_min(up, down), ts_max(up, down)};
        double dearer = 0;
        for (unsigned i = 0; i < 2; i++) {
            if (costs[i] > 0 && costs[i] < INFINITY) {
                dearer = costs[i];
                range.smallest = ts_min(range.smallest, costs[i]);
                range.quantum = ts_min(range.quantum, lowest_bit(costs[i]));
            }
        }
        range.total += dearer;
    }
    return range.total > 0 ? range : (ts_cost_range){0, 1, 1};
}

bool ts_has_free_links(const ts_network *network, ts_cost_range costs) {
    const double negligible = TS_FREE_SHARE * costs.total;
    for (uint32_t link = 0; link < network->link_count; link++)
        if (ts_min(network->up[link], network->down[link]) <= negligible)
            return true;
    return false;
}

bool ts_is_symmetric(const ts_network *network) {
    for (uint32_t link = 0; link < network->link_count; link++)
        if (network->up[link] != network->down[link])
            return false;
    return true;
}
