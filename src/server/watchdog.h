/* Finds the threads that are far past their deadlines. A thread cannot be ended from outside, so
 * all that can be done is to tell: its client, the log, the metrics and the probes. */
#ifndef SERVER_WATCHDOG_H
#define SERVER_WATCHDOG_H

#include "server/state.h"

/* Brings the dispatcher's `overdue` and `hung` up to date. */
void watchdog_check(struct server *server);

#endif
