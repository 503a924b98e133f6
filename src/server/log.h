/* One JSON object a line on standard error. Any thread may log. A thread of the log's own does the
 * writing, so a reader that stalls costs records and never delays a request. */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum log_level {
    LOG_DEBUG,
    LOG_INFO,
    LOG_WARN,
    LOG_ERROR,
    LOG_LEVELS,
} log_level;
extern const char *const log_level_names[LOG_LEVELS];

struct logger;

/* Built on the caller's stack. A value that does not fit is cut short. */
typedef struct log_record {
    struct logger *logger; /* NULL if the record is below the log's level */
    size_t length;
    char bytes[2048];
} log_record;

struct logger *log_open(log_level least);
/* Waits, a second at most, until what has been logged is written. False if it is not. */
bool log_flush(struct logger *logger);
/* After a successful flush. */
void log_close(struct logger *logger);
uint64_t log_dropped(struct logger *logger);

void log_begin(struct logger *logger, log_record *record, log_level level, const char *event);
/* `value` may hold any bytes. */
void log_text(log_record *record, const char *key, const char *value);
void log_count(log_record *record, const char *key, uint64_t value);
void log_milliseconds(log_record *record, const char *key, uint64_t nanoseconds);
void log_end(log_record *record);
/* A whole record, with a `message` unless that is NULL. */
void log_message(struct logger *logger, log_level level, const char *event, const char *message);
/* The same where no log is open. */
void log_alone(log_level least, log_level level, const char *event, const char *message);

#endif
