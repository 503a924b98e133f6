/* A batch's items, and their answers while they wait to be joined. */
#ifndef SERVER_BATCH_H
#define SERVER_BATCH_H

#include "server/memory.h"

struct batch {
    api_batch items;
    api_reply *replies; /* one for each item */
    struct memory *memory;
    struct charge *answer; /* counts all of this */
    uint64_t most_bytes;   /* max-answer-bytes */

    pthread_mutex_t lock; /* guards the replies and what follows */
    size_t answered;
    uint64_t answer_bytes; /* of all replies so far, kept or not */
    struct excess refused; /* once it is set, no reply's body is kept */
};

/* Cuts the call's body into `items`. False with `*refusal` or `refused` set. */
bool batch_split(struct batch *batch, const api_call *call, struct memory *memory,
                 struct charge *answer, api_reply *refusal);
/* Takes over an item's reply, on any thread. False if the other items need not be answered. */
bool batch_keep(struct batch *batch, size_t item, api_reply reply);
/* The whole answer, which the charge then counts. Empty if `refused` is set. */
api_reply batch_join(struct batch *batch, const api_call *call);
/* Accepts a zeroed one. */
void batch_free(struct batch *batch);

#endif
