/* The places that a request names, by id or by coordinates, with or without amounts. Each value is
 * a field of the body. */
#ifndef API_PLACES_H
#define API_PLACES_H

#include "api/reader.h"

void api_read_place(api_reader *reader, const api_value *value, api_list *list);
void api_read_places(api_reader *reader, const api_value *value, api_list *list);
/* Any of the three forms of `supply` and `demand`, with no value beyond `most` either way. */
void api_read_amounts(api_reader *reader, const api_value *value, double most, api_list *list);

static inline ts_nodes api_nodes(const api_list *list) {
    return (ts_nodes){list->count, list->nodes};
}

static inline ts_amounts api_amounts(const api_list *list) {
    return (ts_amounts){list->count, list->nodes, list->values};
}

#endif
