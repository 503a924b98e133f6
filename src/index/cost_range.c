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
        double dearer = 0;
        for (uint32_t down = 0; down < 2; down++) {
            double cost = fabs(ts_crossing_cost(network, 2 * link + down));
            if (cost > 0 && cost < INFINITY) {
                dearer = ts_max(dearer, cost);
                range.smallest = ts_min(range.smallest, cost);
                range.quantum = ts_min(range.quantum, lowest_bit(cost));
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
