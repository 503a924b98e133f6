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
/* In an object of node id to number, whose last key was the node `previous`. */
size_t api_run_members(api_scanner *scan, double most, uint32_t previous, uint32_t *nodes,
                       double *values, size_t room);

#endif
