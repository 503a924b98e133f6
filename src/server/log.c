#include "server/log.h"
#include "base/utf8.h"
#include "server/tuning.h"
#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

enum {
    FIELD_BYTES = 64, /* a key with a number, or with quotes, and the record's end */
};

const char *const log_level_names[LOG_LEVELS] = {"debug", "info", "warn", "error"};

struct logger {
    log_level least;
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t filled, emptied;
    bool writing, closing;
    uint64_t dropped;
    size_t length;
    unsigned filling; /* the other buffer is the writer's */
    char buffers[2][LOG_BUFFER_BYTES];
};

static void write_all(const char *bytes, size_t length) {
    while (length > 0) {
        ssize_t written = write(STDERR_FILENO, bytes, length);
        if (written >= 0) {
            bytes += written;
            length -= (size_t)written;
        } else if (errno == EAGAIN) {
            poll(&(struct pollfd){.fd = STDERR_FILENO, .events = POLLOUT}, 1, -1);
        } else if (errno != EINTR) {
            return;
        }
    }
}

static void *write_records(void *argument) {
    struct logger *logger = argument;
    pthread_setname_np(pthread_self(), "log");
    pthread_mutex_lock(&logger->lock);
    while (!logger->closing) {
        if (logger->length == 0) {
            pthread_cond_wait(&logger->filled, &logger->lock);
            continue;
        }
        const char *bytes = logger->buffers[logger->filling];
        size_t length = logger->length;
        logger->filling ^= 1;
        logger->length = 0;
        logger->writing = true;
        pthread_mutex_unlock(&logger->lock);
        write_all(bytes, length);
        nanosleep(&(struct timespec){.tv_nsec = LOG_GATHER_NS}, NULL);
        pthread_mutex_lock(&logger->lock);
        logger->writing = false;
        pthread_cond_broadcast(&logger->emptied);
    }
    pthread_mutex_unlock(&logger->lock);
    return NULL;
}

struct logger *log_open(log_level least) {
    struct logger *logger = calloc(1, sizeof *logger);
    if (!logger)
        return NULL;
    logger->least = least;
    pthread_mutex_init(&logger->lock, NULL);
    pthread_cond_init(&logger->filled, NULL);
    pthread_cond_init(&logger->emptied, NULL);
    if (pthread_create(&logger->thread, NULL, write_records, logger) == 0)
        return logger;
    free(logger);
    return NULL;
}

bool log_flush(struct logger *logger) {
    struct timespec until;
    clock_gettime(CLOCK_REALTIME, &until);
    until.tv_sec += LOG_FLUSH_SECONDS;
    int late = 0;
    pthread_mutex_lock(&logger->lock);
    while (!late && (logger->length > 0 || logger->writing))
        late = pthread_cond_timedwait(&logger->emptied, &logger->lock, &until);
    pthread_mutex_unlock(&logger->lock);
    return !late;
}

void log_close(struct logger *logger) {
    pthread_mutex_lock(&logger->lock);
    logger->closing = true;
    pthread_cond_signal(&logger->filled);
    pthread_mutex_unlock(&logger->lock);
    pthread_join(logger->thread, NULL);
    free(logger);
}

uint64_t log_dropped(struct logger *logger) {
    pthread_mutex_lock(&logger->lock);
    uint64_t dropped = logger->dropped;
    pthread_mutex_unlock(&logger->lock);
    return dropped;
}

/* Every request is logged, so these avoid printf, which would cost more than a tiny solve. */

static void put(log_record *record, const char *text) {
    size_t length = strlen(text);
    memcpy(record->bytes + record->length, text, length);
    record->length += length;
}

static void put_number(log_record *record, uint64_t value, size_t least_digits) {
    char digits[21] = {0};
    char *end = &digits[20], *first = end;
    for (; value > 0 || (size_t)(end - first) < least_digits; value /= 10)
        *--first = (char)('0' + value % 10);
    put(record, first);
}

static void put_time(log_record *record) {
    static _Thread_local time_t known_second;
    static _Thread_local char known_text[32];
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    if (now.tv_sec != known_second) {
        struct tm parts;
        strftime(known_text, sizeof known_text, "%FT%T.", gmtime_r(&now.tv_sec, &parts));
        known_second = now.tv_sec;
    }
    put(record, known_text);
    put_number(record, (uint64_t)now.tv_nsec / 1000000, 3);
    put(record, "Z");
}

static bool put_key(log_record *record, const char *key) {
    if (!record->logger || record->length + FIELD_BYTES > sizeof record->bytes)
        return false;
    put(record, ",\"");
    put(record, key);
    put(record, "\":");
    return true;
}

/* The length of the character that begins here, or 0 if its first byte needs an escape. */
static size_t printable_length(const char *text) {
    if (*text >= ' ' && *text <= '~')
        return 1;
    bool control = text[0] == '\xc2' && (unsigned char)text[1] < 0xa0;
    bool ends_line = !strncmp(text, "\u2028", 3) || !strncmp(text, "\u2029", 3);
    return control || ends_line ? 0 : ts_utf8_sequence(text, strnlen(text, 4));
}

void log_begin(struct logger *logger, log_record *record, log_level level, const char *event) {
    record->logger = level >= logger->least ? logger : NULL;
    record->length = 0;
    if (!record->logger)
        return;
    put(record, "{\"time\":\"");
    put_time(record);
    put(record, "\"");
    log_text(record, "level", log_level_names[level]);
    log_text(record, "event", event);
}

void log_text(log_record *record, const char *key, const char *value) {
    if (!put_key(record, key))
        return;
    size_t room = sizeof record->bytes - FIELD_BYTES / 2 - record->length;
    char *out = record->bytes + record->length;
    const char *full = out + (room < LOG_VALUE_BYTES ? room : LOG_VALUE_BYTES);
    *out++ = '"';
    for (const char *in = value; *in && out < full;) {
        size_t length = printable_length(in);
        if (length == 0)
            out += snprintf(out, 7, "\\u%04x", (unsigned char)*in++);
        else if (*in == '"' || *in == '\\')
            *out++ = '\\';
        while (length-- > 0)
            *out++ = *in++;
    }
    *out++ = '"';
    record->length = (size_t)(out - record->bytes);
}

void log_count(log_record *record, const char *key, uint64_t value) {
    if (put_key(record, key))
        put_number(record, value, 1);
}

void log_milliseconds(log_record *record, const char *key, uint64_t nanoseconds) {
    if (!put_key(record, key))
        return;
    put_number(record, nanoseconds / 1000000, 1);
    put(record, ".");
    put_number(record, nanoseconds / 1000 % 1000, 3);
}

void log_end(log_record *record) {
    struct logger *logger = record->logger;
    if (!logger)
        return;
    put(record, "}\n");
    pthread_mutex_lock(&logger->lock);
    if (record->length <= LOG_BUFFER_BYTES - logger->length) {
        memcpy(logger->buffers[logger->filling] + logger->length, record->bytes, record->length);
        logger->length += record->length;
        pthread_cond_signal(&logger->filled);
    } else {
        logger->dropped++;
    }
    pthread_mutex_unlock(&logger->lock);
}

void log_message(struct logger *logger, log_level level, const char *event, const char *message) {
    log_record record;
    log_begin(logger, &record, level, event);
    if (message)
        log_text(&record, "message", message);
    log_end(&record);
}

void log_alone(log_level least, log_level level, const char *event, const char *message) {
    struct logger *logger = log_open(least);
    if (!logger)
        return;
    log_message(logger, level, event, message);
    if (log_flush(logger))
        log_close(logger);
}
