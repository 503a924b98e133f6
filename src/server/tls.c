#include "server/tls.h"
#include "base/error.h"
#include "server/secret.h"
#include "server/text_file.h"
#include <gnutls/abstract.h>
#include <stdlib.h>
#include <string.h>

struct tls_identity {
    gnutls_certificate_credentials_t credentials;
    size_t references;
};

static gnutls_datum_t datum(char *text) {
    return (gnutls_datum_t){(unsigned char *)text, (unsigned)strlen(text)};
}

static ts_code parse(gnutls_datum_t chain, gnutls_datum_t key, struct tls_identity **identity,
                     ts_error *error) {
    struct tls_identity *made = calloc(1, sizeof *made);
    if (!made || gnutls_certificate_allocate_credentials(&made->credentials) != 0) {
        free(made);
        return TS_FAIL_MEMORY(error);
    }
    made->references = 1;
    int failure =
        gnutls_certificate_set_x509_key_mem(made->credentials, &chain, &key, GNUTLS_X509_FMT_PEM);
    if (failure < 0) {
        tls_release(made);
        return TS_FAIL(error, TS_ERR_FORMAT, "tls-cert and tls-key are no pair of PEM files: %s",
                       gnutls_strerror(failure));
    }
    *identity = made;
    return TS_OK;
}

ts_code tls_read(const server_config *config, struct tls_identity **identity, ts_error *error) {
    *identity = NULL;
    if (!config->tls_cert && !config->tls_key)
        return TS_OK;
    if (!config->tls_cert || !config->tls_key)
        return TS_FAIL(error, TS_ERR_ARGUMENT, "tls-cert and tls-key must be given together");
    char *chain, *key = NULL;
    TS_TRY(text_file_read("tls-cert", config->tls_cert, &chain, error));
    ts_code code = text_file_read("tls-key", config->tls_key, &key, error);
    if (code == TS_OK)
        code = parse(datum(chain), datum(key), identity, error);
    free(chain);
    secret_free(key);
    return code;
}

/* libmicrohttpd will not start without a source of certificates, though this one is never asked. */
static int no_certificate(gnutls_session_t session, const gnutls_datum_t *issuers, int issuer_count,
                          const gnutls_pk_algorithm_t *algorithms, int algorithm_count,
                          gnutls_pcert_st **chain, unsigned *chain_length, gnutls_privkey_t *key) {
    (void)session, (void)issuers, (void)issuer_count, (void)algorithms, (void)algorithm_count;
    *chain = NULL, *chain_length = 0, *key = NULL;
    return -1;
}

const struct MHD_OptionItem *tls_options(void) {
    static const struct MHD_OptionItem options[] = {
        {MHD_OPTION_HTTPS_CERT_CALLBACK, 0, __extension__(void *) no_certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2"},
        {MHD_OPTION_END, 0, NULL},
    };
    return options;
}

static gnutls_session_t session_of(struct MHD_Connection *handle) {
    return MHD_get_connection_info(handle, MHD_CONNECTION_INFO_GNUTLS_SESSION)->tls_session;
}

struct tls_identity *tls_present(struct tls_identity *identity, struct MHD_Connection *handle) {
    gnutls_credentials_set(session_of(handle), GNUTLS_CRD_CERTIFICATE, identity->credentials);
    identity->references++;
    return identity;
}

/* GnuTLS has no call for this, but it describes no session before the end of its handshake. */
bool tls_is_negotiated(struct MHD_Connection *handle) {
    char *description = gnutls_session_get_desc(session_of(handle));
    bool negotiated = description != NULL;
    gnutls_free(description);
    return negotiated;
}

bool tls_wants_to_send(struct MHD_Connection *handle) {
    return gnutls_record_get_direction(session_of(handle)) == 1;
}

void tls_send_last(struct MHD_Connection *handle, const char *bytes, size_t length) {
    if (gnutls_record_send(session_of(handle), bytes, length) > 0)
        gnutls_bye(session_of(handle), GNUTLS_SHUT_WR);
}

void tls_release(struct tls_identity *identity) {
    if (!identity || --identity->references > 0)
        return;
    gnutls_certificate_free_credentials(identity->credentials);
    free(identity);
}
