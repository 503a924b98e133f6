/* What the kernel knows about the other end of a TCP socket, and libmicrohttpd does not tell. */
#ifndef SERVER_PEER_H
#define SERVER_PEER_H

#include <stdbool.h>
#include <stdint.h>

/* True once it has closed the connection, or only its sending half. */
bool peer_has_left(int fd);
/* All that it has acknowledged on this connection; 0 if the kernel will not say. */
uint64_t peer_received_bytes(int fd);

#endif
