/* How the commands other than `serve` end on SIGHUP, SIGINT and SIGTERM. The kernel spares process
 * 1 every signal that it does not ask for, and METIS would take SIGTERM for an error of its own. So
 * a thread waits for them. */
#ifndef CLI_TERMINATION_H
#define CLI_TERMINATION_H

/* Before there are other threads. A signal that the parent has set to be ignored stays so. */
void termination_watch(void);
/* Between these two a signal waits, so that it leaves no draft of a file behind. */
void termination_defer(void);
void termination_allow(void);

#endif
