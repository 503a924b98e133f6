/* `transshipd health`: a probe for images that hold no HTTP client. */
#include "base/error.h"
#include "cli/commands.h"
#include "server/address.h"
#include <errno.h>
#include <gnutls/gnutls.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    PATIENCE_SECONDS = 3,
};

static const char PROBE[] = "GET /readyz HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n\r\n";

/* These leave the beginning of the response in `response`, or nothing. */

static void ask_plainly(int fd, char *response, size_t size) {
    if (send(fd, PROBE, strlen(PROBE), MSG_NOSIGNAL) > 0)
        recv(fd, response, size, MSG_WAITALL);
}

/* The certificate is not checked: it names the service's public host, and no secret is sent. */
static void ask_with_tls(int fd, char *response, size_t size) {
    gnutls_certificate_credentials_t credentials;
    gnutls_session_t session;
    if (gnutls_certificate_allocate_credentials(&credentials) != 0)
        return;
    if (gnutls_init(&session, GNUTLS_CLIENT | GNUTLS_NO_SIGNAL | GNUTLS_NO_TICKETS) == 0) {
        gnutls_set_default_priority(session);
        gnutls_credentials_set(session, GNUTLS_CRD_CERTIFICATE, credentials);
        gnutls_transport_set_int(session, fd);
        if (gnutls_handshake(session) == 0 && gnutls_record_send(session, PROBE, strlen(PROBE)) > 0)
            gnutls_record_recv(session, response, size);
        gnutls_deinit(session);
    }
    gnutls_certificate_free_credentials(credentials);
}

static ts_code probe(int fd, const server_config *config, union address server, ts_error *error) {
    char where[ADDRESS_TEXT], response[4096] = "";
    address_format(&server, where);
    struct timeval patience = {.tv_sec = PATIENCE_SECONDS};
    setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience);
    setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &patience, sizeof patience);
    if (connect(fd, &server.any, address_length(&server)) != 0)
        return TS_FAIL(error, TS_ERR_IO, "%s: %s", where, strerror(errno));
    (config->tls_cert ? ask_with_tls : ask_plainly)(fd, response, sizeof response - 1);
    if (strncmp(response, "HTTP/1.1 200 ", strlen("HTTP/1.1 200 ")) == 0)
        return TS_OK;
    response[strcspn(response, "\r\n")] = '\0';
    return TS_FAIL(error, TS_ERR_IO, "%s is not ready: %.80s", where,
                   response[0] ? response : "no response");
}

int command_health(const struct settings *settings) {
    union address listener;
    ts_error error;
    if (address_parse(settings->server.listen, &listener, &error) != TS_OK)
        return command_fail(&error);
    int fd = socket(listener.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0) {
        ts_error_set(&error, TS_ERR_IO, "cannot open a socket: %s", strerror(errno));
        return command_fail(&error);
    }
    ts_code code = probe(fd, &settings->server, address_from_here(listener), &error);
    close(fd);
    if (code != TS_OK)
        return command_fail(&error);
    puts("ready");
    return EXIT_SUCCESS;
}
