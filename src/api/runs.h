/* The fast lane through a long list of amounts.
 *
 * Each function starts where the scanner has read a value, and takes the items that follow for as
 * long as they are plain: no escape, no unknown id, no amount beyond `most` either way, no fault.
 * It returns how many it stored, at most `room`. It refuses nothing, and leaves the scanner before
 * the comma of the first item that needs its care, or when it is time to look at the deadline. */
#ifndef API_RUNS_H
#define API_RUNS_H

#include "api/scan.h"

/* In an array of numbers. */
size_t api_run_numbers(api_scanner *scan, double most, double *values, size_t room);

typedef struct api_run {
    uint32_t previous; /* the node of the item just read */
    uint32_t *nodes;
    double *values;
    size_t room;
} api_run;
/* In an object of node id to number, or an array of {"node", "amount"}: `item` shows which. */
size_t api_run_nodes(api_scanner *scan, const api_where *item, double most, api_run run);

#endif
