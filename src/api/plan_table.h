/* A plan as a table: a row for each shipment, and then one for each leftover. */
#ifndef API_PLAN_TABLE_H
#define API_PLAN_TABLE_H

#include "api/entries.h"

/* Writes the heading and the rows of a table that has been begun. */
void api_write_plan_table(const api_request *request, const api_entries *entries,
                          const api_shipments *shipments);

#endif
