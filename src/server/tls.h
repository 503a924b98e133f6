/* The server's certificate and key. A connection keeps the pair it was opened with, so a reload can
 * bring a new one at any time. All on the loop thread. */
#ifndef SERVER_TLS_H
#define SERVER_TLS_H

#include "server/config.h"
#include <microhttpd.h>

struct tls_identity;

/* Reads tls-cert and tls-key, and gives one reference. NULL if neither is set. */
ts_code tls_read(const server_config *config, struct tls_identity **identity, ts_error *error);
/* What a daemon needs if each of its connections is given an identity. Ends with MHD_OPTION_END. */
const struct MHD_OptionItem *tls_options(void);
/* Before the handshake. Returns a new reference, to be kept until the connection has closed. */
struct tls_identity *tls_present(struct tls_identity *identity, struct MHD_Connection *handle);
/* False while the handshake lasts. */
bool tls_is_negotiated(struct MHD_Connection *handle);
/* Whether an unfinished handshake waits for room to send, and not for the client to. */
bool tls_wants_to_send(struct MHD_Connection *handle);
/* Sends what the socket takes at once, past libmicrohttpd, and ends the session. */
void tls_send_last(struct MHD_Connection *handle, const char *bytes, size_t length);
/* Accepts NULL. */
void tls_release(struct tls_identity *identity);

#endif
