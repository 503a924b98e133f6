#include "server/snapshot.h"
#include "api/api.h"
#include "server/lease.h"
#include <inttypes.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>

struct snapshot *snapshot_new(ts_index *index, int lease, unsigned threads) {
    struct snapshot *snapshot = calloc(1, sizeof *snapshot + threads * sizeof(ts_workspace *));
    if (!snapshot) {
        ts_index_free(index);
        lease_release(&lease);
        return NULL;
    }
    snapshot->index = index;
    snapshot->lease = lease;
    snapshot->references = 1;
    snapshot->threads = threads;
    snprintf(snapshot->fingerprint, sizeof snapshot->fingerprint, "%016" PRIx64,
             ts_index_describe(index).fingerprint);
    return snapshot;
}

void snapshot_release(struct snapshot *snapshot) {
    if (!snapshot || --snapshot->references > 0)
        return;
    for (unsigned thread = 0; thread < snapshot->threads; thread++)
        ts_workspace_free(snapshot->workspaces[thread]);
    ts_index_free(snapshot->index);
    lease_release(&snapshot->lease);
    free(snapshot);
    malloc_trim(0);
}

api_reply snapshot_answer(struct snapshot *snapshot, unsigned thread, api_handler *handler,
                          api_call call) {
    ts_workspace **workspace = &snapshot->workspaces[thread];
    if (!*workspace && ts_workspace_new(snapshot->index, workspace, NULL) != TS_OK)
        return api_refuse_memory();
    call.index = snapshot->index;
    call.workspace = *workspace;
    api_reply reply = handler(&call);
    ts_workspace_trim(*workspace);
    return reply;
}

void snapshot_rest_spare(struct snapshot *snapshot) {
    ts_workspace **workspace = &snapshot->workspaces[snapshot->threads - 1];
    ts_workspace_free(*workspace);
    *workspace = NULL;
}
