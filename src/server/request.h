/* One HTTP request, from its first line to its answer's last byte. */
#ifndef SERVER_REQUEST_H
#define SERVER_REQUEST_H

#include "server/job.h"
#include "server/state.h"

enum {
    REQUEST_ID_BYTES = 65,
    STATUS_CLIENT_LEFT = 499, /* in logs and metrics alone, as nginx has it */
};

struct request {
    struct job job; /* first, so that the pool's pointer is the request's */
    struct server *server;
    struct connection *connection;
    struct MHD_Connection *handle;
    const struct route *route;
    uint64_t opened_ns;
    char id[REQUEST_ID_BYTES], method[16];
    bool accepted; /* it began before draining */

    char *body;
    size_t length, capacity;
    bool gzipped;                /* as it arrived */
    uint64_t declared, received; /* `declared` is 0 without Content-Length */

    /* While the pool has it. */
    LIST_ENTRY(request) link;
    uint64_t queued_ns, next_look_ns;
    uint64_t deadline_ns;  /* from a glance at the body: it orders work, and never ends it */
    uint64_t abandoned_ns; /* when its client was found gone, or 0 */
    bool shed, overdue;    /* it waited too long; it ran too long */

    api_reply reply; /* status 0 until it is decided; a body that arrives after that is dropped */
    bool reply_is_constant, responded, body_unread;

    const char *query;
    char path[]; /* not decoded */
};

void request_free(struct request *request);

/* The limit that a body of this size breaks, whatever else the server holds. */
struct excess request_judge_size(struct request *request, uint64_t bytes);
/* Keeps a piece of the body, or sets the refusal. False once too much has been dropped. */
bool request_take_piece(struct request *request, const char *piece, size_t length);
/* Takes over an inflated body, which the job's answer has counted so far, in place of the old. */
void request_take_body(struct request *request, char *body, size_t length);
/* Frees the body, and takes over what became of it. */
void request_take_answer(struct request *request, api_reply answer);
api_reply request_refuse(struct request *request, struct excess excess);
api_reply request_refuse_not_ready(struct request *request);

#endif
