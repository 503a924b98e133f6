/* On a terminal, one line of standard error says what a command is doing, and for how long it has
 * been at work. Elsewhere these do nothing. */
#ifndef CLI_PROGRESS_H
#define CLI_PROGRESS_H

/* Shows the line, or changes it. It suits ts_progress. */
void progress_show(void *unused, const char *phase);
/* Wipes it. Call this before anything else is printed. */
void progress_hide(void);

#endif
