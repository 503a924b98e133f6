/* The server's tuned numbers that are not settings. A `_SHARE` of 8 is one eighth. */
#ifndef SERVER_TUNING_H
#define SERVER_TUNING_H

/* ---- The loop and its connections ---- */
enum {
    /* The header X-Summary. nginx keeps 4 KiB for all the headers of an answer that it passes on.
     */
    SUMMARY_BYTES = 3000,
    /* libmicrohttpd's buffer: 64 KiB of headers, a record for each of 200 fields, and the answer's
     * headers. It clears all of it after every request, so more would slow the small ones. */
    CONNECTION_BYTES = 80 << 10,
    /* What a connection is counted as: that buffer, a copy of a path that fills it, and TLS. */
    CONNECTION_SLOT_BYTES = 192 << 10,
    RUNS_PER_PUMP = 4,          /* then signals, timers and finished jobs get their turn */
    EVENTS_PER_TURN = 64,       /* the same for departures and handshakes */
    OWN_DESCRIPTORS = 64,       /* for the loop, the listener, and the files of a reload */
    OVERFLOW_CONNECTIONS = 64,  /* taken past the limit, to answer probes and to refuse the rest */
    OVERFLOW_MS = 1000,         /* enough for one of those to send a request; then it makes way */
    TIMEOUT_CHECK_MS = 100,     /* clients' deadlines are seconds, so this is exact enough */
    LEAST_BYTES_PER_MS = 100,   /* a client that keeps up 100 kB/s is never too slow */
    LINGERING_CONNECTIONS = 64, /* refused uploads are rare, and each costs a descriptor */
    LINGER_MS = 5000,           /* for a client to finish sending and read its refusal */
    /* A refused body of unknown length can be answered only at its end, so it is read this far. */
    DISCARD_BYTES = 256 << 20,
    /* A declared length gets its buffer once this much has come: a mere claim holds no memory. */
    TRUSTED_SHARE = 8,
    LAST_REPLIES_MS = 1000, /* at the exit, for interrupted requests to send what they have */
};

/* ---- The pool ---- */
enum {
    TICK_MS = 10, /* the pool's clock, which runs only while there are requests */
    /* Between looks at a request. A quick one is over before the first, so its deadline is never
     * sought. */
    LOOK_NS = 20000000,
    POOL_HELD_TICKS = 5, /* a small task this old holds its worker as a large one does */
    POOL_TURN_TICKS =
        8,            /* a turn on the spare thread: enough for any request that is truly small */
    SMALL_STREAK = 8, /* small tasks that may pass a waiting large one, which must not starve */
    STACK_BYTES = 8 << 20, /* as the main thread has, whatever the limit on stacks says */
    REST_TICKS = 100,      /* idle this long, the process gives its free memory back */
    WATCHDOG_TICKS = 10,   /* an overrun takes seconds, and a check takes the pool's lock */
    HUNG_OVERRUNS = 6,     /* a restart loses other requests, so it waits longer than a balancer */
    INFLATE_STEP_BYTES = 64 << 10, /* between polls: a fraction of a millisecond */
};

/* ---- Memory ---- */
enum {
    /* A body or an answer this small passes max-buffered-bytes: the number of connections bounds
     * their sum, and small requests must get through while large ones fill the buffers. */
    NEGLIGIBLE_BYTES = 64 << 10,
    DEFAULT_BUFFERED_BYTES = 1 << 30, /* two of the largest answers that the defaults allow */
    BUFFERED_SHARE = 2,               /* of the room: slow clients must leave some for solving */
    /* Of the limit, for what the ledger cannot see: stacks, page tables, sockets' buffers and the
     * allocator's own waste. */
    MARGIN_SHARE = 16,
    LEAST_MARGIN_BYTES = 16 << 20,
    COPIED_SHARE = 2,    /* of the margin: a block that grows is there twice for a moment */
    UNTRIMMED_SHARE = 4, /* of the margin: less freed memory than this is not worth a trim */
    /* Of the room, what no single request may have. One that grows by steps then meets its own
     * limit, and gets 413, unless others hold more than this. */
    OTHERS_SHARE = 4,
    BESIDE_TABLES_SHARE = 8, /* the least of that share that oracles' tables leave to the others */
    /* Of the room, kept for the blocks that a new connection and a small request need. */
    SMALL_BLOCKS_SHARE = 16,
    SMALL_BLOCK_BYTES = 256 << 10,
    LITTLE_ROOM_BYTES = 16 << 20,  /* a workspace's usual block; less room gets a warning */
    LEAST_ROOM_BYTES = 1 << 20,    /* a probe, a connection, and the first blocks of a request */
    RELOAD_LEAVES_SHARE = 8,       /* of the room, so that the old graph goes on serving */
    VACATE_MS = 30000,             /* a reload waits for memory as long as a default request runs */
    VACATE_STEP_MS = 10,           /* nothing beside a load's time */
    MAPPED_BLOCK_BYTES = 32 << 20, /* the largest that glibc will keep in its heap */
    KEPT_HEAP_BYTES = 64 << 20,    /* free at the heap's end: two such blocks */
    LEAST_PLUG_BYTES = 256 << 10,  /* smaller holes in the heap suit a load's own small blocks */
};

/* ---- The log, and small files ---- */
enum {
    LOG_BUFFER_BYTES = 2 << 20, /* some 8,000 records, for a reader that stalls */
    LOG_GATHER_NS = 10000000,   /* under load, one write serves this long */
    LOG_VALUE_BYTES = 1024,     /* of one value, escaped: a long path leaves room for the rest */
    LOG_FLUSH_SECONDS = 1,      /* a reader that has stalled must not delay the exit */
    MAX_TEXT_BYTES = 1 << 18,   /* far beyond a chain of certificates; a graph named by mistake */
};

#endif
