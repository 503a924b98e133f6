#include "server/address.h"
#include "base/error.h"
#include <arpa/inet.h>
#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_port(const char *text) {
    size_t digits = strspn(text, "0123456789");
    return digits > 0 && digits <= 5 && !text[digits] && strtol(text, NULL, 10) <= UINT16_MAX;
}

ts_code address_parse(const char *text, union address *parsed, ts_error *error) {
    char host[NI_MAXHOST];
    const char *colon = strrchr(text, ':');
    if (!colon || !is_port(colon + 1) || (size_t)(colon - text) >= sizeof host)
        return TS_FAIL(error, TS_ERR_ARGUMENT,
                       "listen: \"%s\" is not HOST:PORT, such as 127.0.0.1:8080", text);
    int bracket = text[0] == '[' && colon[-1] == ']';
    snprintf(host, sizeof host, "%.*s", (int)(colon - text) - 2 * bracket, text + bracket);

    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICSERV}, *found;
    int failure = getaddrinfo(host[0] ? host : "0.0.0.0", colon + 1, &hints, &found);
    if (failure)
        return TS_FAIL(error, TS_ERR_ARGUMENT, "listen: %s: %s", host, gai_strerror(failure));
    /* A name such as localhost has both kinds of address, and every client tries IPv4. */
    const struct addrinfo *chosen = found;
    while (chosen->ai_family != AF_INET && chosen->ai_next)
        chosen = chosen->ai_next;
    *parsed = (union address){0};
    memcpy(parsed, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);
    return TS_OK;
}

void address_format(const union address *address, char text[ADDRESS_TEXT]) {
    char host[INET6_ADDRSTRLEN] = "";
    if (address->any.sa_family == AF_INET) {
        inet_ntop(AF_INET, &address->v4.sin_addr, host, sizeof host);
        snprintf(text, ADDRESS_TEXT, "%s:%u", host, ntohs(address->v4.sin_port));
    } else {
        inet_ntop(AF_INET6, &address->v6.sin6_addr, host, sizeof host);
        snprintf(text, ADDRESS_TEXT, "[%s]:%u", host, ntohs(address->v6.sin6_port));
    }
}

socklen_t address_length(const union address *address) {
    return address->any.sa_family == AF_INET ? sizeof address->v4 : sizeof address->v6;
}

bool address_is_loopback(const union address *address) {
    if (address->any.sa_family == AF_INET)
        return ntohl(address->v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
    return IN6_IS_ADDR_LOOPBACK(&address->v6.sin6_addr);
}

union address address_from_here(union address listener) {
    if (listener.any.sa_family == AF_INET && listener.v4.sin_addr.s_addr == htonl(INADDR_ANY))
        listener.v4.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
    if (listener.any.sa_family == AF_INET6 && IN6_IS_ADDR_UNSPECIFIED(&listener.v6.sin6_addr))
        listener.v6.sin6_addr = in6addr_loopback;
    return listener;
}

ts_code address_listen(union address *address, int *listener, ts_error *error) {
    socklen_t length = address_length(address);
    int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd >= 0 && setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &(int){1}, sizeof(int)) == 0 &&
        bind(fd, &address->any, length) == 0 && listen(fd, SOMAXCONN) == 0 &&
        getsockname(fd, &address->any, &length) == 0) {
        *listener = fd;
        return TS_OK;
    }
    int cause = errno;
    char text[ADDRESS_TEXT];
    address_format(address, text);
    if (fd >= 0)
        close(fd);
    return TS_FAIL(error, TS_ERR_IO, "cannot listen on %s: %s; choose another with --listen", text,
                   strerror(cause));
}
