/* The full edges and nodes of a plan, and their prices. */
#ifndef TS_QUERY_LIMITED_BOTTLENECKS_H
#define TS_QUERY_LIMITED_BOTTLENECKS_H

#include "solve/certificate.h"

/* For a result that has its flows and potentials. False if memory ran out. */
bool ts_list_bottlenecks(const ts_certificate *best, ts_result *result);

#endif
