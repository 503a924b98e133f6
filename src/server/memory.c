#include "server/memory.h"
#include "server/heap.h"
#include "server/tuning.h"

/* Beyond any machine, and far from overflowing. */
#define BOUNDLESS (UINT64_C(1) << 60)

static uint64_t least(uint64_t one, uint64_t other) {
    return one < other ? one : other;
}

static uint64_t less(uint64_t total, uint64_t part) {
    return total - least(total, part);
}

void memory_init(struct memory *memory, uint64_t max_memory_bytes, uint64_t max_buffered_bytes) {
    uint64_t margin = (max_memory_bytes ? max_memory_bytes : BOUNDLESS) / MARGIN_SHARE;
    *memory = (struct memory){.limit = max_memory_bytes,
                              .margin = margin > LEAST_MARGIN_BYTES ? margin : LEAST_MARGIN_BYTES,
                              .program_bytes = heap_footprint().resident,
                              .chosen_buffered = max_buffered_bytes,
                              .lock = PTHREAD_MUTEX_INITIALIZER,
                              .parked_lock = PTHREAD_MUTEX_INITIALIZER};
    heap_tune(memory->margin / COPIED_SHARE);
    memory_measure(memory);
}

/* Whatever is allocated and not in the ledger is there to stay. */
static uint64_t room_now(const struct memory *memory) {
    if (!memory->limit)
        return BOUNDLESS;
    uint64_t lasting = less(heap_allocated_bytes() + memory->off_heap, memory->use.held);
    return less(memory->limit, memory->margin + memory->program_bytes + lasting);
}

void memory_measure(struct memory *memory) {
    heap_trim();
    if (memory->loading)
        return;
    struct memory_use *use = &memory->use;
    pthread_mutex_lock(&memory->lock);
    uint64_t room = room_now(memory);
    /* An old index that is still in use must not make a request too large for good. */
    if (memory->indexes <= 1)
        use->room = room;
    memory->second_index = less(use->room, room);
    use->most_buffered = memory->chosen_buffered
                             ? memory->chosen_buffered
                             : least(DEFAULT_BUFFERED_BYTES, use->room / BUFFERED_SHARE);
    pthread_mutex_unlock(&memory->lock);
}

/* For a request that would hold this much. */
static struct excess excess_alone(const struct memory *memory, uint64_t bytes, uint64_t buffered) {
    const struct memory_use *use = &memory->use;
    /* No wait frees the tables, unless a reload is about to. */
    uint64_t tables = memory->second_index ? 0 : memory->tables;
    uint64_t most = least(use->room - use->room / OTHERS_SHARE,
                          less(use->room - use->room / BESIDE_TABLES_SHARE, tables));
    if (buffered > NEGLIGIBLE_BYTES && buffered > use->most_buffered)
        return (struct excess){LIMIT_BUFFERED, buffered, use->most_buffered, true};
    return bytes > most ? (struct excess){LIMIT_MEMORY, bytes, most, true} : (struct excess){0};
}

/* For a charge that would grow by this much. */
static struct excess excess_now(const struct memory *memory, const struct charge *charge,
                                uint64_t bytes, uint64_t buffered) {
    const struct memory_use *use = &memory->use;
    uint64_t own = charge->bytes - charge->tables + bytes;
    uint64_t own_buffered = buffered ? charge->buffered + buffered : 0;
    uint64_t all_buffered = use->buffered + buffered;
    for (const struct charge *part = charge->besides; part; part = part->besides) {
        own += part->bytes;
        all_buffered -= part->buffered;
    }
    struct excess excess = excess_alone(memory, own, own_buffered);
    if (excess.limit)
        return excess;
    if (own_buffered > NEGLIGIBLE_BYTES && all_buffered > use->most_buffered)
        return (struct excess){LIMIT_BUFFERED, all_buffered, use->most_buffered, false};
    uint64_t kept = bytes > SMALL_BLOCK_BYTES ? use->room / SMALL_BLOCKS_SHARE : 0;
    uint64_t most = less(use->room, memory->second_index + kept), all = use->held + bytes;
    return bytes && all > most ? (struct excess){LIMIT_MEMORY, all, most, false}
                               : (struct excess){0};
}

static void set_tables(struct memory *memory, struct charge *charge, uint64_t tables) {
    memory->tables += tables - charge->tables;
    charge->tables = tables;
}

static void change(struct memory *memory, struct charge *charge, uint64_t bytes,
                   uint64_t buffered) {
    memory->untrimmed += less(charge->bytes, bytes);
    memory->use.held += bytes - charge->bytes;
    memory->use.buffered += buffered - charge->buffered;
    charge->bytes = bytes;
    charge->buffered = buffered;
    set_tables(memory, charge, least(charge->tables, bytes));
}

static struct excess try_to_take(struct memory *memory, struct charge *charge, uint64_t bytes,
                                 uint64_t buffered) {
    pthread_mutex_lock(&memory->lock);
    struct excess excess = excess_now(memory, charge, bytes, buffered);
    if (!excess.limit)
        change(memory, charge, charge->bytes + bytes, charge->buffered + buffered);
    /* The kernel counts freed pages against the limit, and a new block may not reuse them. */
    bool trim = memory->untrimmed > memory->margin / UNTRIMMED_SHARE &&
                memory->use.held + memory->untrimmed + memory->second_index > memory->use.room;
    if (trim)
        memory->untrimmed = 0;
    pthread_mutex_unlock(&memory->lock);
    if (trim)
        heap_trim();
    return excess;
}

void memory_free_workspace(struct memory *memory, struct charge *charge, ts_workspace *workspace) {
    ts_workspace_free(workspace);
    pthread_mutex_lock(&memory->lock);
    set_tables(memory, charge, charge->bytes);
    pthread_mutex_unlock(&memory->lock);
}

/* With `parked_lock`. */
static ts_workspace *clear(struct idle_workspace *idle) {
    ts_workspace *workspace = idle->workspace;
    if (workspace)
        LIST_REMOVE(idle, link);
    idle->workspace = NULL;
    return workspace;
}

/* False if there is none. The lock is held throughout, so that the workspace's thread finds its
 * memory given back. */
static bool free_an_idle_workspace(struct memory *memory) {
    pthread_mutex_lock(&memory->parked_lock);
    struct idle_workspace *idle = LIST_FIRST(&memory->parked);
    if (idle)
        memory_free_workspace(memory, idle->charge, clear(idle));
    pthread_mutex_unlock(&memory->parked_lock);
    return idle != NULL;
}

struct excess memory_take(struct memory *memory, struct charge *charge, uint64_t bytes,
                          uint64_t buffered) {
    struct excess excess = try_to_take(memory, charge, bytes, buffered);
    /* One more try follows the last workspace, which another thread may just have freed. */
    for (bool more = true; more && excess.limit == LIMIT_MEMORY && !excess.alone;) {
        more = free_an_idle_workspace(memory);
        excess = try_to_take(memory, charge, bytes, buffered);
    }
    return excess;
}

void memory_give_back(struct memory *memory, struct charge *charge, uint64_t bytes) {
    pthread_mutex_lock(&memory->lock);
    change(memory, charge, charge->bytes - bytes, charge->buffered);
    pthread_mutex_unlock(&memory->lock);
}

void memory_set(struct memory *memory, struct charge *charge, uint64_t buffered) {
    pthread_mutex_lock(&memory->lock);
    change(memory, charge, buffered, buffered);
    pthread_mutex_unlock(&memory->lock);
}

struct excess memory_judge(struct memory *memory, uint64_t buffered) {
    pthread_mutex_lock(&memory->lock);
    struct excess excess = excess_alone(memory, buffered, buffered);
    pthread_mutex_unlock(&memory->lock);
    return excess;
}

bool memory_can_serve(struct memory *memory) {
    return memory_describe(memory).room >= LEAST_ROOM_BYTES;
}

struct memory_use memory_describe(struct memory *memory) {
    pthread_mutex_lock(&memory->lock);
    struct memory_use use = memory->use;
    pthread_mutex_unlock(&memory->lock);
    return use;
}

void memory_park(struct memory *memory, struct idle_workspace *idle, ts_workspace *workspace) {
    pthread_mutex_lock(&memory->parked_lock);
    idle->workspace = workspace;
    LIST_INSERT_HEAD(&memory->parked, idle, link);
    pthread_mutex_unlock(&memory->parked_lock);
}

ts_workspace *memory_unpark(struct memory *memory, struct idle_workspace *idle) {
    pthread_mutex_lock(&memory->parked_lock);
    ts_workspace *workspace = clear(idle);
    pthread_mutex_unlock(&memory->parked_lock);
    return workspace;
}

void memory_set_aside(struct memory *memory, uint64_t bytes) {
    pthread_mutex_lock(&memory->lock);
    uint64_t room = memory->use.room;
    memory->second_index +=
        least(bytes, less(room - room / RELOAD_LEAVES_SHARE, memory->second_index));
    pthread_mutex_unlock(&memory->lock);
}

bool memory_vacate(struct memory *memory, uint64_t *unheld) {
    bool vacant;
    do {
        pthread_mutex_lock(&memory->lock);
        vacant = memory->use.held + memory->second_index <= memory->use.room;
        *unheld = less(memory->use.room, memory->use.held);
        pthread_mutex_unlock(&memory->lock);
    } while (!vacant && free_an_idle_workspace(memory));
    return vacant;
}
