/* The id that someone may have meant by one that the graph lacks. */
#include "base/error.h"
#include "graph/graph.h"
#include "graph/similar.h"
#include "graph/text.h"

static size_t least(size_t one, size_t other) {
    return one < other ? one : other;
}

/* The slips between two texts: bytes added, dropped, changed, or swapped with the next (the optimal
 * string alignment distance). Some number above `most` if there are more. */
static size_t slips_between(ts_text one, ts_text other, size_t most) {
    size_t same = 0, shorter = least(one.length, other.length);
    if (one.length + other.length - 2 * shorter > most)
        return most + 1;
    while (same < shorter && one.bytes[same] == other.bytes[same])
        same++;
    one = ts_text_after(one, same);
    other = ts_text_after(other, same);
    uint16_t rows[3][sizeof(ts_fold_buffer) + TS_MOST_SLIPS + 1];
    for (size_t j = 0; j <= other.length; j++)
        rows[0][j] = (uint16_t)j;
    for (size_t i = 1; i <= one.length; i++) {
        uint16_t *row = rows[i % 3];
        const uint16_t *above = rows[(i + 2) % 3], *two_above = rows[(i + 1) % 3];
        size_t best = row[0] = (uint16_t)i;
        for (size_t j = 1; j <= other.length; j++) {
            size_t slips = least(least(above[j], row[j - 1]) + 1,
                                 above[j - 1] + (size_t)(one.bytes[i - 1] != other.bytes[j - 1]));
            if (i > 1 && j > 1 && one.bytes[i - 1] == other.bytes[j - 2] &&
                one.bytes[i - 2] == other.bytes[j - 1])
                slips = least(slips, two_above[j - 2] + (size_t)1);
            row[j] = (uint16_t)slips;
            best = least(best, slips);
        }
        if (best > most)
            return best;
    }
    return rows[one.length % 3][other.length];
}

uint32_t ts_graph_suggest_node(const ts_graph *graph, ts_text id, ts_stop stop) {
    if (id.length > TS_LONGEST_FOLDED_ID)
        return TS_NONE;
    ts_fold_buffer buffer, other_buffer;
    ts_text wanted = ts_fold(id, &buffer);
    uint32_t best = ts_graph_find_node(graph, wanted);
    if (best != TS_NONE || !graph->node_ids.slot_count)
        return best;
    /* A number that is a digit off is just another number. */
    double number;
    size_t most = ts_parse_real(wanted, &number)
                      ? 0
                      : least(wanted.length / TS_BYTES_PER_SLIP, TS_MOST_SLIPS);
    size_t steps = 0;
    for (uint32_t node = 0; node < least(graph->node_count, TS_MOST_SUGGESTION_IDS); node++) {
        steps += TS_MISS_STEPS * (wanted.length + 1);
        if (ts_stop_due(stop, &steps))
            return TS_NONE;
        char digits[TS_ID_BUFFER];
        ts_text other = ts_graph_node_id(graph, node, digits);
        if (other.length > TS_LONGEST_FOLDED_ID)
            continue;
        steps += other.length;
        size_t slips = slips_between(wanted, ts_fold(other, &other_buffer), most);
        if (!slips)
            return node;
        if (slips <= most) {
            best = node;
            most = slips - 1;
        }
    }
    return best;
}
