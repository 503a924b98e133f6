/* What the kernel knows about the other end of a TCP socket, and libmicrohttpd does not tell. */
#ifndef SERVER_PEER_H
#define SERVER_PEER_H

#include <stdint.h>

/* All that it has acknowledged on this connection; 0 if the kernel will not say. */
uint64_t peer_received_bytes(int fd);

#endif
