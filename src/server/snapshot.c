#include "server/snapshot.h"
#include "server/lease.h"
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

struct snapshot *snapshot_new(ts_index *index, int lease, uint64_t mapped_bytes,
                              struct memory *memory, unsigned threads) {
    struct snapshot *snapshot = calloc(1, sizeof *snapshot + threads * sizeof(struct thread_data));
    if (!snapshot) {
        ts_index_free(index);
        lease_release(&lease);
        return NULL;
    }
    snapshot->index = index;
    snapshot->memory = memory;
    snapshot->mapped_bytes = mapped_bytes;
    snapshot->lease = lease;
    snapshot->references = 1;
    snapshot->threads = threads;
    for (unsigned thread = 0; thread < threads; thread++) {
        struct thread_data *own = &snapshot->thread_data[thread];
        own->account.memory = memory;
        own->idle.charge = &own->account.charge;
    }
    memory->indexes++;
    memory->off_heap += mapped_bytes;
    snprintf(snapshot->fingerprint, sizeof snapshot->fingerprint, "%016" PRIx64,
             ts_index_describe(index).fingerprint);
    return snapshot;
}

static void free_workspace(struct snapshot *snapshot, unsigned thread) {
    struct idle_workspace *idle = &snapshot->thread_data[thread].idle;
    memory_free_workspace(snapshot->memory, idle->charge, memory_unpark(snapshot->memory, idle));
}

void snapshot_release(struct snapshot *snapshot) {
    if (!snapshot || --snapshot->references > 0)
        return;
    struct memory *memory = snapshot->memory;
    for (unsigned thread = 0; thread < snapshot->threads; thread++)
        free_workspace(snapshot, thread);
    ts_index_free(snapshot->index);
    lease_release(&snapshot->lease);
    memory->indexes--;
    memory->off_heap -= snapshot->mapped_bytes;
    free(snapshot);
    memory_measure(memory);
}

/* Makes the call's workspace if it has none. One that ran short is freed: others need the room. */
static api_reply attempt(struct thread_data *own, api_handler *handler, api_call *call,
                         struct excess *refused) {
    own->account.refused = *refused = (struct excess){0};
    if (!call->workspace) {
        if (ts_workspace_new(call->index, &call->workspace, NULL) != TS_OK)
            return api_refuse_memory();
        ts_workspace_set_budget(call->workspace, call->budget);
    }
    api_reply reply = handler(call);
    if (!account_caused(&own->account, &reply)) {
        ts_workspace_trim(call->workspace);
        return reply;
    }
    memory_free_workspace(own->account.memory, &own->account.charge, call->workspace);
    call->workspace = NULL;
    free(reply.body);
    *refused = own->account.refused;
    return (api_reply){0};
}

api_reply snapshot_answer(struct snapshot *snapshot, unsigned thread, api_handler *handler,
                          api_call call, const struct charge *body, struct excess *refused) {
    struct thread_data *own = &snapshot->thread_data[thread];
    call.workspace = memory_unpark(snapshot->memory, &own->idle);
    call.budget = account_budget(&own->account);
    call.due_ns = &own->deadline_ns;
    own->account.charge.besides = body;
    bool used_before = call.workspace != NULL;
    api_reply reply = attempt(own, handler, &call, refused);
    /* What earlier requests left in the workspace must not make this one too large. */
    if (refused->alone && used_before)
        reply = attempt(own, handler, &call, refused);
    atomic_store(&own->deadline_ns, 0);
    if (call.workspace)
        memory_park(snapshot->memory, &own->idle, call.workspace);
    return reply;
}

void snapshot_rest_spare(struct snapshot *snapshot) {
    free_workspace(snapshot, snapshot->threads - 1);
}
