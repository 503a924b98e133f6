#include "server/batch.h"
#include "server/account.h"
#include <stdlib.h>

/* Leaves no reply where the account is to blame. */
static void blame(struct batch *batch, const struct account *account, api_reply *reply) {
    if (!account_caused(account, reply))
        return;
    batch->refused = account->refused;
    free(reply->body);
    *reply = (api_reply){0};
}

bool batch_split(struct batch *batch, const api_call *call, struct memory *memory,
                 struct charge *answer, api_reply *refusal) {
    *batch = (struct batch){.memory = memory,
                            .answer = answer,
                            .most_bytes = call->limits->max_answer_bytes,
                            .lock = PTHREAD_MUTEX_INITIALIZER};
    struct account account = {memory, .charge.besides = answer};
    api_call charged = *call;
    charged.budget = account_budget(&account);
    if (!api_batch_split(&charged, &batch->items, refusal)) {
        blame(batch, &account, refusal);
        return false;
    }
    uint64_t list_bytes = batch->items.bytes + batch->items.count * sizeof *batch->replies;
    batch->refused = memory_take(memory, answer, list_bytes, 0);
    if (batch->refused.limit)
        return false;
    batch->replies = calloc(batch->items.count + 1, sizeof *batch->replies);
    if (!batch->replies)
        *refusal = api_refuse_memory();
    return batch->replies != NULL;
}

/* The rest of each reply stays, for the metrics. */
static void drop_bodies(struct batch *batch) {
    for (size_t i = 0; batch->replies && i < batch->items.count; i++) {
        free(batch->replies[i].body);
        batch->replies[i].body = NULL;
    }
}

/* A batch that found no room goes on, keeping nothing, while it looks too large for an idle server
 * too. Otherwise its client would be told to try again for ever. */
static bool is_decided(struct batch *batch) {
    if (batch->answer_bytes > batch->most_bytes || batch->refused.alone)
        return true;
    if (!batch->refused.limit)
        return false;
    struct excess so_far = memory_judge(batch->memory, batch->answer_bytes);
    if (so_far.limit) {
        batch->refused = so_far;
        return true;
    }
    uint64_t likely = batch->answer_bytes / batch->answered * batch->items.count;
    return !memory_judge(batch->memory, likely).limit;
}

bool batch_keep(struct batch *batch, size_t item, api_reply reply) {
    pthread_mutex_lock(&batch->lock);
    batch->replies[item] = reply;
    batch->answered++;
    batch->answer_bytes += reply.length;
    if (batch->refused.limit) {
        free(reply.body);
        batch->replies[item].body = NULL;
    } else {
        struct excess excess =
            memory_take(batch->memory, batch->answer, reply.length, reply.length);
        /* At once, or batches that take turns would all fail on each other's dead answers. */
        if (excess.limit) {
            batch->refused = excess;
            drop_bodies(batch);
            memory_set(batch->memory, batch->answer, 0);
        }
    }
    bool decided = is_decided(batch);
    pthread_mutex_unlock(&batch->lock);
    return !decided;
}

api_reply batch_join(struct batch *batch, const api_call *call) {
    struct account account = {batch->memory, .charge.besides = batch->answer};
    api_call charged = *call;
    charged.budget = account_budget(&account);
    api_reply reply = {0};
    if (batch->answer_bytes > batch->most_bytes) {
        batch->refused = (struct excess){0};
        reply = api_refuse_answer_size(batch->answer_bytes, batch->most_bytes);
    } else if (!batch->refused.limit) {
        reply = api_batch_join(&charged, batch->replies, batch->items.count);
        blame(batch, &account, &reply);
    }
    drop_bodies(batch);
    memory_set(batch->memory, batch->answer, reply.length);
    return reply;
}

void batch_free(struct batch *batch) {
    drop_bodies(batch);
    free(batch->replies);
    free(batch->items.bodies);
    *batch = (struct batch){0};
}
