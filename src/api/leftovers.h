/* `unused_supply` and `unmet_demand` of a request with labels. An entry's key is its label, or else
 * its node's id. Each key stands for one node, so a label that is used on several becomes
 * "LABEL (NODE)". */
#ifndef API_LEFTOVERS_H
#define API_LEFTOVERS_H

#include "api/entries.h"

/* For the task's answer, once the leftovers are shared out. NULL on refusal. */
json_t *api_leftover_list(const api_entries *entries, api_side side);

/* What an answer says is left over. It starts zeroed. */
typedef struct api_leftovers {
    api_list by_node[API_SIDES]; /* nodes may repeat */
    /* With labels, one for each entry of `supply` and of `demand`: NaN where entries share a key.
     */
    double *by_entry[API_SIDES];
} api_leftovers;

/* Reads one side back from an answer to `request`, with labels or without. */
void api_read_leftovers(const api_request *request, api_side side, api_reader *reader,
                        const api_value *value, api_leftovers *read);

#endif
