/* The `listen` setting as a socket address. */
#ifndef SERVER_ADDRESS_H
#define SERVER_ADDRESS_H

#include "transship.h"
#include <netinet/in.h>

union address {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
};

enum {
    ADDRESS_TEXT = INET6_ADDRSTRLEN + 8,
};

/* "HOST:PORT", "[IPV6]:PORT", or ":PORT" for every IPv4 interface. */
ts_code address_parse(const char *text, union address *parsed, ts_error *error);
void address_format(const union address *address, char text[ADDRESS_TEXT]);
socklen_t address_length(const union address *address);
bool address_is_loopback(const union address *address);
/* Where a client on this machine finds a listener: "every interface" becomes loopback. */
union address address_from_here(union address listener);
/* Gives a listening socket, and fills in the port if it was 0. */
ts_code address_listen(union address *address, int *listener, ts_error *error);

#endif
