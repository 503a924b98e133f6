/* What the signals do: loading, reloading and draining. */
#ifndef SERVER_LIFECYCLE_H
#define SERVER_LIFECYCLE_H

#include "server/state.h"

/* Before any other thread starts, so that all inherit it. METIS replaces signal handlers while it
 * runs, but a signal that every thread blocks reaches no handler, and is read from a descriptor. */
void lifecycle_block_signals(void);
/* Begins the first load. The loop stops when it is time to exit. */
ts_code lifecycle_start(struct server *server, ts_error *error);

#endif
